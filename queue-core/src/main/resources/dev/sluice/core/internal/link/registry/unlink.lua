#!lua flags=allow-oom
-- Deletes keys, and frees their memory in the background.
-- Keys: those to delete
-- Result: how many existed

return redis.call('UNLINK', unpack(KEYS))
