#!lua
-- Pushes a new payload in the place of a dead item.
-- Keys: items and notes (those of the dead), list, meta, receipts, old_receipts
-- Arguments: call, payload, end to count from, then the item's position and digest
-- Result: { 0 } if it was not in its place, else {}
-- include once
-- include notes
-- include /dev/sluice/list/internal/include/places

return run_once(function()
  length_of(key.list)

  local payload = next_text()
  return remove_at_places(call, function(_, digest)
    put(key.list, end_for('push', ''), { payload })
    discard_note(key.notes, digest)
    wake()
  end)
end)
