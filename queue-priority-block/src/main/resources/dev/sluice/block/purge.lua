#!lua flags=allow-oom
-- Deletes every item. The current block stays.
-- Arguments: call
-- Result: how many items there were
-- include once

return run_once(function()
  local count = redis.call('ZCARD', key.items) + redis.call('ZCARD', key.leases) + redis.call('XLEN', key.dead)
  redis.call('UNLINK', key.items, key.leases, key.held, key.tries, key.traces, key.dead)
  return count
end)
