#!lua flags=allow-oom
-- Lists a queue, or takes it off the list.
-- Keys: queues
-- Arguments: queue name, "FORMAT STYLE" (empty takes it off)
-- Result: nil

if ARGV[2] == '' then
  redis.call('HDEL', key.queues, ARGV[1])
elseif redis.call('HGET', key.queues, ARGV[1]) ~= ARGV[2] then
  redis.call('HSET', key.queues, ARGV[1], ARGV[2])
end
