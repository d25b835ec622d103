#!lua flags=allow-oom
-- Deletes every job. Redis frees the memory in the background.
-- Keys: all but schedules, runs and ticks
-- Arguments: call
-- Result: how many jobs there were
-- include receipts
-- include queue

local call = next_call()
require_registered()
local earlier = recall(call)
if earlier then
  return earlier
end

local count = redis.call('HLEN', key.jobs)
redis.call('HINCRBY', key.meta, 'ready-popped', tostring(redis.call('LLEN', key.ready)))
redis.call('HDEL', key.meta, 'ready-stale')
redis.call('UNLINK', key.jobs, key.overflow, key.tries, key.ready, key.ranked, key.removed, key.delayed, key.dead,
  key.holders, key.claims, key.leases, key.groups, key.backlog, key.places)
return remember(call, count)
