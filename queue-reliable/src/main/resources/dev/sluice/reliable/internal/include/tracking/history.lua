-- Keeps the history within its bounds. key.finished has each kept job's entry by id, and
-- key.endings has the ids by the microsecond at which they finished.
-- include tracking/history-settings
-- include variadic

-- What Redis needs for an entry: its allocator rounds up by as much as a quarter.
local function bytes_for(id, entry_length)
  return math.ceil(entry_length * 1.25) + 2 * #id + 200
end

local function save_history_size(history)
  if history.jobs == 0 then
    redis.call('UNLINK', key.finished, key.endings)
    redis.call('HDEL', key.meta, 'history-bytes')
  else
    redis.call('HSET', key.meta, 'history-bytes', whole(history.bytes))
  end
end

-- Drops the oldest jobs that are beyond a bound. Returns whether it had to leave some for later.
local function trim_history(history)
  if history.jobs == 0 then
    return false
  end
  local aged = redis.call('ZCOUNT', key.endings, '-inf', history.aged_score)
  local max_jobs, budget = math.min(history.max_jobs, history.jobs - aged), 5000
  local function is_over()
    return history.jobs > max_jobs or history.jobs > 0 and history.bytes > history.max_bytes
  end
  if not is_over() then
    return false
  end
  while is_over() and budget > 0 do
    local for_bytes = math.ceil((history.bytes - history.max_bytes) * history.jobs / math.max(1, history.bytes))
    local likely = math.min(budget, math.max(history.jobs - max_jobs, for_bytes))
    local dropped = {}
    for _, id in ipairs(redis.call('ZRANGE', key.endings, '0', whole(likely - 1))) do
      if is_over() then
        dropped[#dropped + 1] = id
        history.jobs = history.jobs - 1
        history.bytes = history.bytes - bytes_for(id, redis.call('HSTRLEN', key.finished, id))
      end
    end
    call_with('HDEL', key.finished, dropped)
    redis.call('ZREMRANGEBYRANK', key.endings, '0', whole(#dropped - 1))
    budget = budget - #dropped
  end
  save_history_size(history)
  return is_over()
end

-- Has Redis delete the whole history once its newest job is too old, so that it needs no traffic.
local function expire_history_in(millis)
  redis.call('PEXPIRE', key.finished, whole(millis))
  redis.call('PEXPIRE', key.endings, whole(millis))
end

-- Drops the kept jobs that have these ids, and returns how many there were.
local function forget_finished(ids)
  if #ids == 0 or redis.call('EXISTS', key.finished) == 0 then
    return 0
  end
  local history, count = load_history(), 0
  for _, id in ipairs(ids) do
    local length = redis.call('HSTRLEN', key.finished, id)
    if length > 0 then
      redis.call('HDEL', key.finished, id)
      redis.call('ZREM', key.endings, id)
      history.jobs, history.bytes = math.max(0, history.jobs - 1), history.bytes - bytes_for(id, length)
      count = count + 1
    end
  end
  if count > 0 then
    save_history_size(history)
  end
  return count
end
