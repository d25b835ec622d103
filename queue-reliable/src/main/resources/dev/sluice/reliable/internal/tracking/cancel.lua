#!lua flags=allow-oom
-- Ends a waiting job as cancelled, or marks one in flight and tells the consumers. The name of
-- key.cancels is also their channel. A job that is dead, has expired or has finished stays as it is.
-- Keys: those of every state, and those of tracking
-- Arguments: call, id
-- Result: { now, the job's status afterwards }
-- include once
-- include ids
-- include tracking/format
-- include tracking/status

local id = next_text()

run_once(function()
  local record = redis.call('HGET', key.jobs, id)
  if not record or redis.call('ZSCORE', key.dead, id) or state_if_expired(id, record) then
    return 0
  end
  raise_format()
  -- A next run that was pushed before this call is cancelled with it.
  redis.call('HDEL', key.debounces, id)
  local state, token = state_of(id)
  if state == 'IN_FLIGHT' then
    local _, claimed_micros = cmsgpack.unpack(redis.call('HGET', key.claims, token))
    redis.call('HSET', key.cancels, id, cmsgpack.pack(token, math.floor(claimed_micros / 1000)))
    redis.pcall('PUBLISH', key.cancels, '')
  else
    take_from_its_place(id, state)
    drop_stale_entries()
    end_jobs('cancelled', { id })
    flush_and_wake()
  end
  return 1
end)
return { now, (status_of(load_history(), id)) }
