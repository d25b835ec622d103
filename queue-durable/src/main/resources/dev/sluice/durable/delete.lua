#!lua flags=allow-oom
-- Deletes chosen ready or dead items, with their notes.
-- Keys: items, notes, meta, receipts, old_receipts
-- Arguments: call, end to count from, then a position and a digest for each item
-- Result: the indexes of those that were not in their place
-- include receipts
-- include notes
-- include /dev/sluice/list/internal/include/places

local call = next_call()
require_registered()
return recall(call) or remember(call, remove_at_places(call, function(_, digest)
  drop_note(key.notes, digest)
end))
