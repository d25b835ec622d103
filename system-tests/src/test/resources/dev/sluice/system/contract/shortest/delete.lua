#!lua flags=allow-oom
-- Deletes items.
-- Keys: sizes, payloads, meta, receipts, old_receipts
-- Arguments: call, ids
-- Result: how many there were
-- include queue
-- include receipts
local call, ids = next_call(), next_list()
require_registered()
local earlier = recall(call)
if earlier then
  return earlier
end
redis.call('HDEL', key.payloads, unpack(ids))
return remember(call, redis.call('ZREM', key.sizes, unpack(ids)))
