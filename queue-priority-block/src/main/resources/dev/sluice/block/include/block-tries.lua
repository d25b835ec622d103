-- By id, the hash tries has what is known of an item's earlier runs: [lost leases, error, stack trace,
-- time of the failure]. The number of failures is in the member.
-- include tries

local function parse_block_tries(packed)
  local parts = packed and cmsgpack.unpack(packed) or { 0, '', '', 0 }
  return { failures = 0, lost = parts[1], error = parts[2], trace = parts[3], at = parts[4] }
end

local function tries_of(id)
  return parse_block_tries(redis.call('HGET', key.tries, id))
end

local function save_tries(id, tries)
  redis.call('HSET', key.tries, id, cmsgpack.pack({ tries.lost, tries.error, tries.trace, tries.at }))
end

-- Follows when items are gone for good.
local function discard_tries(ids)
  release_traces_in(key.tries, ids, parse_block_tries)
  redis.call('HDEL', key.tries, unpack(ids))
end
