#!lua flags=allow-oom
-- Takes items from their consumers, to be served next or to be deleted.
-- Keys: list, list_notes, those of items in flight, meta, receipts, old_receipts
-- Arguments: call, whether to requeue, tokens
-- Result: how many were still held
-- include once
-- include settling

local requeue, tokens = next_flag(), next_list()

return run_once(function()
  if requeue then
    length_of(key.list)
  end

  local items, count = {}, 0
  for _, token in ipairs(tokens) do
    if holding(token) then
      count = count + 1
      if requeue then
        items[count] = take_out(token)
      else
        discard(token)
      end
    end
  end
  put_back(end_for('pull', ''), items, true)
  save_batches()
  return count
end)
