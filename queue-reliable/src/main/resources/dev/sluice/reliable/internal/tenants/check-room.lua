#!lua flags=no-writes
-- Refuses a push of several batches that the queue or one of its tenants has no room for.
-- Keys: meta, those of every state, and those of tenants
-- Arguments: queue name, how many jobs there are in all, then { tenant, how many it has }...
-- Result: nil
-- include arguments
-- include tenants/depth

local name, total, counts = next_text(), next_number(), {}
while has_next() do
  local tenant = next_text()
  counts[tenant] = next_number()
end
local max_depth = tonumber(redis.call('HGET', key.meta, 'max-depth'))
if max_depth then
  require_room_in_queue(name, max_depth, total, 0)
end
if redis.call('EXISTS', key.tenant_limits) == 1 then
  require_room_for_tenants(name, counts, 0)
end
