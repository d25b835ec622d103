#!lua flags=allow-oom
-- Changes the limits or the pause of one tenant, or the limits of every tenant.
-- Keys: meta, and those of tenants
-- Arguments: name (NUL for every tenant), then either whether it is paused, or its weight, maximum in
--   flight, maximum depth, and its rate's count, period and burst, each 0 for none
-- Result: nil
-- include pending
-- include tenants/loading
-- include tracking/format

require_registered()
local name, stored = ARGV[1], redis.call('HGET', key.tenant_limits, ARGV[1])
local values = stored and { cmsgpack.unpack(stored) } or { false, '0', '0', '0', '0', '0', '0' }
if #ARGV == 2 then
  values[1] = ARGV[2] == '1'
else
  for i = 2, #ARGV do
    values[i] = ARGV[i]
  end
end

if values[1] or string.find(table.concat(values, '', 2), '[1-9]') then
  raise_format()
  redis.call('HSET', key.tenant_limits, name, cmsgpack.pack(unpack(values)))
else
  redis.call('HDEL', key.tenant_limits, name)
end
changed_tenant(name == EVERY_TENANT and '' or name)
flush_and_wake()
