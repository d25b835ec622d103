#!lua flags=no-writes
-- Counts the work that consumers could be doing now.
-- Keys: meta, ticks, those of every state, and those of tenants
-- Result: the jobs that could start, plus those in flight, plus the schedules that are due
-- include ready-list
-- include pending
-- include tenants/loading
-- include timeline

local paused, held_until, max_in_flight, rate_burst, of_tenants = unpack(redis.call(
  'HMGET', key.meta, 'paused', 'held-until', 'max-in-flight', 'rate-burst', 'tenant-runnable'))
local in_flight = redis.call('HLEN', key.holders)

local no_tenant = new_tenant('')
load_tenants({ no_tenant })
count_jobs_of_no_tenant(no_tenant)
local runnable = math.min(no_tenant.ready - select(2, list_counters()), (allowance_of(no_tenant)))
  + (tonumber(of_tenants) or 0)
  -- With no consumer, nothing moves what has fallen due, and these are what has to start one.
  + redis.call('ZCOUNT', key.delayed, '-inf', last_score_at(now))
  + redis.call('ZCOUNT', key.tenant_timers, '-inf', whole(now))

if paused or (tonumber(held_until) or 0) > now then
  runnable = 0
end
runnable = math.min(runnable, tonumber(rate_burst) or runnable, math.max(0, (tonumber(max_in_flight) or math.huge) - in_flight))
return runnable + in_flight + redis.call('ZCOUNT', key.ticks, '-inf', whole(now))
