-- What time alone calls for. Each step does a bounded share, and returns when it is next needed.
-- include claims
local STEP = 1000

-- Puts the jobs of lapsed claims back at the front, or buries those that have lost too many leases.
local function recover_lost(max_lost)
  local first = first_score(key.leases)
  if not first or first > now then
    return first
  end
  local tokens = redis.call('ZRANGE', key.leases, '-inf', whole(now), 'BYSCORE', 'LIMIT', '0', tostring(STEP))
  sort_oldest_first(tokens)
  local back, lost = {}, 0
  for _, token in ipairs(tokens) do
    local held = held_by(token)
    for _, id in ipairs(held) do
      local tries = load_tries(id)
      tries.lost = tries.lost + 1
      if tries.lost >= max_lost then
        tries.error, tries.trace, tries.at = 'Its lease was lost ' .. tries.lost .. ' time(s): it may be crashing or stalling its consumers', '', now
        bury(id, load_job(id))
      else
        back[#back + 1] = id
      end
      save_tries(id, tries)
    end
    call_with('HDEL', key.holders, held)
    close_claims({ token })
    lost = lost + #held
    if lost >= STEP then
      break
    end
  end
  put_back(back)
  add_to_total('lost', lost)
  return first_score(key.leases)
end

local function release_due()
  local first = first_score(key.delayed)
  if first and millis_of(first) <= now then
    local ids = pop_until(key.delayed, last_score_at(now), STEP)
    for i, job in ipairs(load_jobs(ids)) do
      local id = ids[i]
      -- Only a first run goes to the front: a job that keeps failing must not hog it.
      local put = job.front and redis.call('HEXISTS', key.tries, id) == 0 and put_first or put_last
      put(id, job.priority)
    end
    first = first_score(key.delayed)
  end
  return first and millis_of(first)
end

local function trim_dead(max_age, max_count)
  if not max_age and not max_count then
    return nil
  end
  local excess = max_count and redis.call('ZCARD', key.dead) - max_count or 0
  local ids = excess > 0 and pop_until(key.dead, '+inf', math.min(excess, STEP))
    or max_age and pop_until(key.dead, last_score_at(now - max_age), STEP)
    or {}
  erase(ids)
  add_to_total('dropped', #ids)
  local first = max_age and first_score(key.dead)
  return excess > STEP and now or first and millis_of(first) + max_age
end
