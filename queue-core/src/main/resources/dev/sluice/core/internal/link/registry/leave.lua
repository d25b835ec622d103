#!lua flags=allow-oom
-- Takes a consumer off the list, with its last wait and run times.
-- Keys: consumers, heartbeats, timings
-- Arguments: id, times or empty
-- Result: nil
-- include times

report_times(ARGV[2])
redis.call('HDEL', key.consumers, ARGV[1])
redis.call('ZREM', key.heartbeats, ARGV[1])
