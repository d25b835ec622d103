-- What an exchange does for a queue in format 2, besides its claims and settlements.
-- include tracking/history
-- include tracking/lasting-ids

-- Returns whether it had to leave some work for later, and whether any finished job is kept.
local function trim_tracking()
  local history = load_history()
  local has_more_jobs, has_more_ids = trim_history(history), drop_lapsed_ids()
  return has_more_jobs or has_more_ids, history.jobs > 0
end

-- The ids and tokens of a consumer's jobs that are marked as cancelled. With very many marks, the
-- later ones are found once the first have ended.
local function cancelled_jobs_of(consumer)
  local marks, found, is_own = redis.call('HSCAN', key.cancels, '0', 'COUNT', '2000')[2], {}, {}
  for i = 1, #marks, 2 do
    local token = cmsgpack.unpack(marks[i + 1])
    if is_own[token] == nil then
      is_own[token] = cmsgpack.unpack(redis.call('HGET', key.claims, token)) == consumer
    end
    if is_own[token] then
      append(found, marks[i], token)
    end
  end
  return found
end
