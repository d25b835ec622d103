#!lua flags=no-writes
-- Reads one range of a queue's history.
-- Keys: samples, a capped list.
-- Result: the time now, and the runs of samples, oldest first.
-- include clock
return { now, redis.call('LRANGE', key.samples, '0', '-1') }
