#!lua
-- Stores exported items, whatever the capacity.
-- Arguments: call, the items' tries; for each item: dead, target, member (a submission time of 0 is
--   filled in here)
-- Result: how many were new
-- include once
-- include admin-tries
-- include flight

return run_once(function()
  local _, submission = reserve_submissions()
  local tries_of_nth, nth, added = imported_tries(next_text(), count_items_with_tries()), 0, 0
  while has_next() do
    local dead, target, member = next_flag(), next_number(), next_text()
    nth = nth + 1
    if member:sub(4, 11) == string.rep('\0', 8) then
      member = member:sub(1, 3) .. submission(added) .. member:sub(12)
    end
    if dead then
      release_traces_in(key.tries, { id_of(member) }, parse_block_tries)
      bury(member, target, (tries_of_nth(nth)))
      added = added + 1
    elseif not redis.call('ZSCORE', key.items, member) then
      local tries = tries_of_nth(nth)
      put_back(member, math.max(target, next_block), (tries.lost > 0 or tries.at > 0) and tries)
      added = added + 1
    end
  end
  add_to_total('pushed', added)
  return added
end)
