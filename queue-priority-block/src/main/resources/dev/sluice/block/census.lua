#!lua flags=no-writes
-- Counts the items.
-- Result: processable, not processable, in flight, dead, current block, dropped as stale,
--   the limits of the last push or nil, since when the next item is processable or nil
-- include flight
-- include ready-since

local processable = count_processable()
local meta = redis.call('HMGET', key.meta, 'dropped', 'capacity', 'trimmed')
return {
  processable,
  redis.call('ZCARD', key.items) - processable,
  redis.call('ZCARD', key.leases),
  redis.call('XLEN', key.dead),
  whole(next_block - 1),
  (tonumber(meta[1]) or 0) - (tonumber(meta[3]) or 0),
  meta[2],
  head_ready_since() or false,
}
