#!lua flags=no-writes
-- Reads about 1,000 of a set's ids.
-- Arguments: cursor
-- Result: the size of the set, the next cursor, the ids
-- include types

expect(key.ids, 'a set of ids', 'set')
local page = redis.call('SSCAN', key.ids, ARGV[1], 'COUNT', '1000')
return { redis.call('SCARD', key.ids), page[1], page[2] }
