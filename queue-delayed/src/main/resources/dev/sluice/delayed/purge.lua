#!lua flags=allow-oom
-- Deletes every task. The consumer group stays.
-- Arguments: call
-- Result: how many tasks there were
-- include once
-- include ready

return run_once(function()
  local count = redis.call('ZCARD', key.waiting)
  for _, stream in ipairs({ key.input, key.ready, key.dead }) do
    count = count + redis.call('XLEN', stream)
  end
  redis.call('UNLINK', key.input, key.waiting, key.exact_starts, key.ready, key.again, key.leases,
    key.holders, key.tries, key.traces, key.dead)
  redis.call('HDEL', key.meta, 'read-to')
  if group then
    join_group(group)
  end
  return count
end)
