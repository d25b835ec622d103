#!lua flags=no-writes
-- Counts the items.
-- Result: processable, not processable, in flight, dead, current block, dropped as stale,
--   the limits of the last push or nil, the next item's header or nil, the time of its last failure
-- include flight

local processable = count_processable()
local head = processable > 0 and redis.call('ZRANGE', key.items, 0, 0)[1]
local meta = redis.call('HMGET', key.meta, 'dropped', 'capacity', 'trimmed')
return {
  processable,
  redis.call('ZCARD', key.items) - processable,
  redis.call('ZCARD', key.leases),
  redis.call('XLEN', key.dead),
  whole(next_block - 1),
  (tonumber(meta[1]) or 0) - (tonumber(meta[3]) or 0),
  meta[2],
  head and head:sub(1, HEADER_BYTES),
  head and tries_of(id_of(head)).at,
}
