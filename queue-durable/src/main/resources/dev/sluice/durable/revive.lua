#!lua flags=allow-oom
-- Pushes chosen dead items again, with no past.
-- Keys: items and notes (those of the dead), list, meta, receipts, old_receipts
-- Arguments: call, end to count from, then a position and a digest for each item
-- Result: the indexes of those that were not in their place
-- include once
-- include notes
-- include /dev/sluice/list/internal/include/places

return run_once(function()
  length_of(key.list)

  local side = end_for('push', '')
  local missed = remove_at_places(call, function(payload, digest)
    put(key.list, side, { payload })
    discard_note(key.notes, digest)
  end)
  wake()
  return missed
end)
