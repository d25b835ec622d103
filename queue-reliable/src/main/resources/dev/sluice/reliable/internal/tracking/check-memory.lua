#!lua
-- Does nothing. A full Redis refuses it, and an exchange has no other way to learn of that.
-- Keys: meta
-- Result: 1

return redis.call('EXISTS', key.meta)
