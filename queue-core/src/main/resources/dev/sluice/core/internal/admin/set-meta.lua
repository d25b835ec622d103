#!lua flags=allow-oom
-- Changes one setting of a queue, and has its consumers look at it.
-- Keys: meta
-- Arguments: field, value (empty removes it)
-- Result: nil
-- include queue

require_registered()
if ARGV[2] == '' then
  redis.call('HDEL', key.meta, ARGV[1])
else
  redis.call('HSET', key.meta, ARGV[1], ARGV[2])
end
mark_idle()
wake()
