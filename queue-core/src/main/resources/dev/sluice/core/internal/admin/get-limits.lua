#!lua flags=no-writes
-- Reads the queue's limits.
-- Keys: meta
-- Arguments: field, ...
-- Result: { value or nil, ... }

return redis.call('HMGET', key.meta, unpack(ARGV))
