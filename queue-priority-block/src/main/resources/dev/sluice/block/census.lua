#!lua flags=no-writes
-- Counts the items.
-- Result: processable, not processable, in flight, dead, current block, dropped as stale,
--   the limits of the last push or nil
-- include members

local processable = count_processable()
return {
  processable,
  redis.call('ZCARD', key.items) - processable,
  redis.call('ZCARD', key.leases),
  redis.call('XLEN', key.dead),
  whole(next_block - 1),
  unpack(redis.call('HMGET', key.meta, 'dropped', 'capacity')),
}
