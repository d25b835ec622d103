#!lua flags=no-writes
-- Looks a queue up.
-- Keys: queues
-- Arguments: queue name
-- Result: "FORMAT STYLE", or nil

return redis.call('HGET', key.queues, ARGV[1])
