#!lua flags=no-writes
-- Counts the tasks.
-- Result: ready, delayed, in flight, dead, entries in the input,
--   since when the next task has been ready in Unix milliseconds or nil, waiting for a retry
-- include ready

local pending, last = read_group()
local due, again = count_due(), redis.call('ZCARD', key.again)
local again_due = redis.call('ZCOUNT', key.again, '-inf', whole(now))
local unread = math.max(0, redis.call('XLEN', key.ready) - (pending or 0) - again)
local head = redis.call('XRANGE', key.ready, '(' .. (last or '0-0'), '+', 'COUNT', 1)[1]

local since = false
if again_due > 0 then
  local first = redis.call('ZRANGE', key.again, 0, 0, 'WITHSCORES')
  since = tonumber(first[2] == '0' and first[1]:match('%d+') or first[2])
elseif head then
  since = task_of(head).start / 1000000
elseif due > 0 then
  since = redis.call('ZRANGE', key.waiting, 0, 0, 'WITHSCORES')[2] / 1000000
end

return {
  again_due + (head and unread or 0) + due,
  again - again_due + redis.call('ZCARD', key.waiting) - due,
  pending or 0,
  redis.call('XLEN', key.dead),
  redis.call('XLEN', key.input),
  since,
  again - again_due,
}
