#!lua flags=allow-oom
-- Stores consumers' reports with the time, and forgets some that have been dead for a day.
-- Keys: consumers, heartbeats, timings
-- Arguments: wait and run times or empty, then id, report, ...
-- Result: nil
-- include times

report_times(table.remove(ARGV, 1))
local seen, beats = whole(now), {}
for i = 1, #ARGV, 2 do
  beats[i], beats[i + 1] = seen, ARGV[i]
end
redis.call('HSET', key.consumers, unpack(ARGV))
redis.call('ZADD', key.heartbeats, unpack(beats))

local gone = redis.call('ZRANGE', key.heartbeats, '-inf', whole(now - 86400000), 'BYSCORE', 'LIMIT', '0', '100')
if #gone > 0 then
  redis.call('HDEL', key.consumers, unpack(gone))
  redis.call('ZREM', key.heartbeats, unpack(gone))
end
