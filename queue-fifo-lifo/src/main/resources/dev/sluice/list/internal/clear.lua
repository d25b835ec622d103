#!lua flags=allow-oom
-- Deletes all items.
-- Keys: items, meta, receipts, old_receipts
-- Arguments: call
-- Result: how many there were
-- include receipts
-- include lists

local call = next_call()
require_registered()
local earlier = recall(call)
if earlier then
  return earlier
end
local length = length_of(key.items)
redis.call('UNLINK', key.items)
return remember(call, length)
