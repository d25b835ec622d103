#!lua flags=allow-oom
-- Changes a schedule and may push its job, if the schedule is still as the caller read it.
-- Of all the consumers that see one tick, the first moves it on, so the tick gives one job.
-- Keys: schedules, ticks, runs, and those of push
-- Arguments: call, name, definition and tick as read, new definition and tick (each empty for none),
--   then to push a job: its id, its record without the time, the rest of its payload,
--   and whether it may overlap the previous run
-- Result: 1, or 0 if the schedule has changed since it was read
-- include once
-- include ids
-- include placing

local name = next_text()
local old_definition, old_tick, definition, tick = next_text(), next_number(), next_text(), next_text()

local function is_last_run_unfinished()
  local run = redis.call('HGET', key.runs, name)
  local id = run and select(2, cmsgpack.unpack(run))
  local record = id and redis.call('HGET', key.jobs, id)
  return record and state_of(id) ~= 'DEAD' and not state_if_expired(id, record)
end

return run_once(function()
  if (redis.call('HGET', key.schedules, name) or '') ~= old_definition
    or tonumber(redis.call('ZSCORE', key.ticks, name)) ~= old_tick then
    return 0
  end

  if definition == '' then
    redis.call('HDEL', key.schedules, name)
    redis.call('HDEL', key.runs, name)
  elseif definition ~= old_definition then
    redis.call('HSET', key.schedules, name, definition)
  end
  if tick == '' then
    redis.call('ZREM', key.ticks, name)
  else
    redis.call('ZADD', key.ticks, tick, name)
    earlier_due = not old_tick or tonumber(tick) < old_tick
  end

  if has_next() then
    local id, record, rest, may_overlap = next_text(), struct.pack('>I6', now) .. next_text(), next_text(), next_flag()
    if may_overlap or not is_last_run_unfinished() then
      id = unused_id_like(id)
      store(id, record, rest)
      admit(id, parse(record))
      redis.call('HSET', key.runs, name, cmsgpack.pack(now, id))
      add_to_total('pushed', 1)
    end
  end

  -- Busy consumers need to hear of an earlier tick too.
  if earlier_due then
    mark_idle()
  end
  flush_and_wake()
  return 1
end)
