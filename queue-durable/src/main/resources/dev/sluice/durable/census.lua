#!lua flags=no-writes
-- Counts the items, and reads a page of the holds.
-- Keys: list, dead, those of items in flight
-- Arguments: cursor or ''
-- Result: { ready, in flight, dead, { { hold, items }, ... }, next cursor or nil }
-- include batches

local holds = {}
local cursor = walk('(' .. ARGV[1], '+', MAX_ITEMS, function(batch)
  holds[#holds + 1] = { describe_hold(batch), batch.left }
  return 0
end)
return { length_of(key.list), redis.call('HLEN', key.held), length_of(key.dead), holds, cursor }
