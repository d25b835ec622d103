#!lua flags=allow-oom
-- Deletes every item. The current block stays.
-- Arguments: call
-- Result: how many items there were
-- include queue
-- include receipts

local call = next_call()
require_registered()
local count = recall(call)
if not count then
  count = redis.call('ZCARD', key.items) + redis.call('ZCARD', key.leases) + redis.call('XLEN', key.dead)
  redis.call('UNLINK', key.items, key.leases, key.held, key.tries, key.dead)
  remember(call, count)
end
return count
