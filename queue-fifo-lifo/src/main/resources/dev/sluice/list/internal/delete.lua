#!lua flags=allow-oom
-- Deletes chosen items.
-- Keys: items, meta, receipts, old_receipts
-- Arguments: call, end to count from, then a position and a digest for each item
-- Result: the indexes of those that were not in their place
-- include receipts
-- include lists
-- include ends
-- include places

local call = next_call()
require_registered()
return recall(call) or remember(call, remove_at_places(call, function() end))
