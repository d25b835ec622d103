#!lua flags=allow-oom
-- Deletes every job. Redis frees the memory in the background.
-- Keys: all but schedules, runs and ticks
-- Arguments: call
-- Result: how many jobs there were
-- include once
-- include ending

return run_once(function()
  local count = redis.call('HLEN', key.jobs)
  end_jobs('purged')
  return count
end)
