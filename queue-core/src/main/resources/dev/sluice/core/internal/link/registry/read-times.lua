#!lua flags=no-writes
-- Reads a page of the consumers' reports of wait and run times.
-- Keys: timings
-- Arguments: how many milliseconds to look back, the id to go on after or empty, most reports
-- Result: the stream's entries
-- include clock
local from = ARGV[2] == '' and whole(math.max(0, now - ARGV[1])) or '(' .. ARGV[2]
return redis.call('XRANGE', key.timings, from, '+', 'COUNT', ARGV[3])
