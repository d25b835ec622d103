#!lua flags=allow-oom
-- Deletes a removed queue's history.
-- Keys: hour, day.
-- Result: how many of them there were.
return redis.call('UNLINK', key.hour, key.day)
