#!lua flags=allow-oom
-- Decides anew, for a page of tenants, whether they have a turn. It follows a change of the limits
-- of every tenant. After a purge, it lists again the tenants that have limits of their own.
-- Keys: meta, and those of tenants
-- Arguments: cursor, whether to go through those with limits instead of those with jobs
-- Result: the next cursor, which is 0 at the end
-- include pending
-- include tenants/loading

require_registered()
local page = redis.call('HSCAN', ARGV[2] == '1' and key.tenant_limits or key.tenants, ARGV[1], 'COUNT', '500')
for i = 1, #page[2], 2 do
  if page[2][i] ~= EVERY_TENANT then
    changed_tenant(page[2][i])
  end
end
flush_and_wake()
return page[1]
