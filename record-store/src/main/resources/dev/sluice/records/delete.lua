#!lua flags=allow-oom
-- Deletes a record or an index.
-- Result: whether there was one
-- include types

expect(key.record, 'a record', 'string')
return redis.call('UNLINK', key.record) == 1
