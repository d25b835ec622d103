#!lua
-- Adds exported items: the ready ones to be served last, in the order given.
-- Keys: list, list_notes, dead, dead_notes, meta, receipts, old_receipts
-- Arguments: call, the items' tries, then for each item: payload, whether dead
-- Result: how many
-- include once
-- include admin-tries
-- include settling

return run_once(function()
  length_of(key.list)
  length_of(key.dead)

  local note_of, ready, count = imported_tries(next_text(), count_notes()), {}, 0
  while has_next() do
    local payload, dead = next_text(), next_flag()
    local note, has_past = note_of(count + 1)
    if dead then
      -- One that has no time of failure counts as dead from now, for the limit on that age.
      note.died = note.at == 0 and now or nil
      bury({ payload = payload, note = note })
    else
      ready[#ready + 1] = { payload = payload, note = has_past and note }
    end
    count = count + 1
  end
  put_back(opposite(end_for('pull', '')), ready, false)
  add_to_total('pushed', count)
  return count
end)
