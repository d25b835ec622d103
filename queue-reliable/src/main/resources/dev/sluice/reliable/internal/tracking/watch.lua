#!lua flags=allow-oom
-- Looks at jobs that someone waits for. Those that have yet to end are marked as awaited, so that
-- they are kept and their end is announced.
-- Keys: those of every state, and those of tracking
-- Arguments: ids
-- Result: { now, how many of the ids it looked at, the statuses of those that have ended,
--   now in microseconds }
-- include bounds
-- include ids
-- include tracking/format
-- include tracking/status

local ended, bytes, looked_at, has_checked_queue = {}, 0, 0, false

-- A wait for a job of a removed queue must not bring the queue back, so this is not done first.
local function before_writing()
  if not has_checked_queue then
    require_registered()
    raise_format()
    has_checked_queue = true
  end
end

-- Returns whether the job has yet to end.
local function watch(id)
  local record = redis.call('HGET', key.jobs, id)
  if not record or redis.call('ZSCORE', key.dead, id) then
    return false
  end
  if redis.call('HEXISTS', key.awaited, id) == 0 then
    before_writing()
    redis.call('HSET', key.awaited, id, '')
  end
  -- No consumer may be there to notice that it has expired.
  local state = state_if_expired(id, record)
  if state then
    before_writing()
    drop_expired({ { id = id, state = state } })
    flush_and_wake()
  end
  return not state
end

local history
while looked_at < #ARGV and bytes < MAX_BYTES do
  looked_at = looked_at + 1
  if not watch(ARGV[looked_at]) then
    history = history and history.jobs > 0 and history or load_history()
    local status, size = status_of(history, ARGV[looked_at])
    ended[#ended + 1], bytes = status, bytes + size
  end
end
return { now, looked_at, ended, now_micros }
