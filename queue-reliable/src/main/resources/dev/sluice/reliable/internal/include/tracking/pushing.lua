-- What a push does in a queue that is in format 2, or is about to be.
-- A job's rules are { is_awaited, unique_for (0 for none), is_debounced, max_wait (0 for none) }.
-- include tracking/format
-- include tracking/history
-- include tracking/lasting-ids

-- Takes the ids of all the jobs, and the positions of the duplicates and the rules by position.
local function track_pushed(ids, is_duplicate, all_rules)
  local stored, lasting = {}, {}
  if next(all_rules) then
    raise_format()
  end
  for i, id in ipairs(ids) do
    local rules = all_rules[i]
    stored[#stored + 1] = not is_duplicate[i] and id or nil
    if rules and rules.unique_for > 0 and not is_duplicate[i] then
      append(lasting, whole(now + rules.unique_for), id)
    end
    -- The caller of a duplicate is going to wait for the job that is there.
    if rules and rules.is_awaited and redis.call('HEXISTS', key.jobs, id) == 1 then
      redis.call('HSET', key.awaited, id, '')
    end
  end
  -- An id names one job, so a kept job makes way for a new one with its id.
  forget_finished(stored)
  if #lasting > 0 then
    call_with('ZADD', key.taken, lasting)
    drop_lapsed_ids()
    expire_lasting_ids()
  end
end
