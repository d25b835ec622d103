#!lua
-- Requeues with a new payload a job that is still dead of the failure that someone saw.
-- Keys: those of every state
-- Arguments: call, id, time of the failure (0 for none), record without the time, rest of the payload
-- Result: whether it did
-- include once
-- include returning
-- include ending
-- include placing
-- include record
local id, failed_at, body, rest = next_text(), next_number(), next_text(), next_text()

-- As after a requeue, the job runs at once, however long it has lain there.
local function without_times(record)
  local flags = string.byte(record, 7)
  if flags == 0 then
    return record
  end
  flags = bit.band(flags, bit.bnot(AFTER_DELAY + AT_TIME))
  return record:sub(1, 6) .. string.char(flags) .. record:sub(8, 9) .. string.rep('\0', 12) .. record:sub(22)
end

return run_once(function()
  if not redis.call('ZSCORE', key.dead, id) or load_tries(id).at ~= failed_at then
    return 0
  end
  redis.call('HDEL', key.overflow, id)
  store(id, without_times(string.sub(redis.call('HGET', key.jobs, id), 1, 6) .. body), rest)
  redis.call('ZREM', key.dead, id)
  remove_tries({ id })
  local job = load_job(id)
  job.front = false
  admit(id, job)
  flush_and_wake()
  return 1
end)
