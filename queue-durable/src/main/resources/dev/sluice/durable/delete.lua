#!lua flags=allow-oom
-- Deletes chosen ready or dead items, with their notes.
-- Keys: items, notes, meta, receipts, old_receipts
-- Arguments: call, end to count from, then a position and a digest for each item
-- Result: the indexes of those that were not in their place
-- include once
-- include notes
-- include /dev/sluice/list/internal/include/places

return run_once(function()
  return remove_at_places(call, function(_, digest)
    discard_note(key.notes, digest)
  end)
end)
