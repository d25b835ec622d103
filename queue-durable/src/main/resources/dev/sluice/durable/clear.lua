#!lua flags=allow-oom
-- Deletes all ready or all dead items, with their notes.
-- Keys: items, notes, meta, receipts, old_receipts
-- Arguments: call
-- Result: how many there were
-- include receipts
-- include plain

local call = next_call()
require_registered()
local count = recall(call)
if not count then
  count = length_of(key.items)
  redis.call('UNLINK', key.items, key.notes)
end
return remember(call, count)
