#!lua flags=allow-oom
-- Deletes all ready or all dead items, with their notes.
-- Keys: items, notes, meta, receipts, old_receipts
-- Arguments: call
-- Result: how many there were
-- include once
-- include notes

return run_once(function()
  local count = length_of(key.items)
  redis.call('UNLINK', key.items, key.notes)
  drop_unused_traces(count_notes)
  return count
end)
