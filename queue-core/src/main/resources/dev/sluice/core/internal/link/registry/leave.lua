#!lua flags=allow-oom
-- Takes a consumer off the list.
-- Keys: consumers, heartbeats
-- Arguments: id
-- Result: nil

redis.call('HDEL', key.consumers, ARGV[1])
redis.call('ZREM', key.heartbeats, ARGV[1])
