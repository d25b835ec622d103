#!lua flags=no-writes
-- Reads a page of the list of queues.
-- Keys: queues
-- Arguments: cursor
-- Result: { next cursor, { name, "FORMAT STYLE", ... } }

return redis.call('HSCAN', key.queues, ARGV[1], 'COUNT', '1000')
