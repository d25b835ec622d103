-- The sorted set of items, scored by target block. A member is, big-endian: priority (1 byte,
-- high is 0), retries (2), submission in Unix nanoseconds (8), last block (8), then the payload.
-- No two items of a queue have one submission time, so in hexadecimal that is the item's id.
-- include bounds
-- include clock
-- include queue

local HEADER_BYTES, STEP = 19, MAX_ITEMS
local next_block = tonumber(redis.call('HGET', key.meta, 'block') or 0) + 1

local function id_of(member)
  local high, low = struct.unpack('>I4I4', member, 4)
  return string.format('%08x%08x', high, low)
end

local function retries_of(member)
  return (struct.unpack('>I2', member, 2))
end

local function last_block_of(member)
  local high, low = struct.unpack('>I4I4', member, 12)
  return high * 2 ^ 32 + low
end

local function with_retries(member, retries)
  return member:sub(1, 1) .. struct.pack('>I2', math.min(retries, 65535)) .. member:sub(4)
end

-- Gives a batch a microsecond of its own. Returns it, and a function from a place in the batch
-- (from 0 to 999) to the 8 bytes of that nanosecond, worked out in halves that a double can hold.
local function reserve_submissions()
  local micros = math.max(now_micros, tonumber(redis.call('HGET', key.meta, 'submitted') or 0) + 1)
  redis.call('HSET', key.meta, 'submitted', whole(micros))
  local high, low = math.floor(micros / 2 ^ 32) * 1000, micros % 2 ^ 32 * 1000
  return micros, function(place)
    return struct.pack('>I4I4', high + math.floor((low + place) / 2 ^ 32), (low + place) % 2 ^ 32)
  end
end

-- Items for the next block, or for one that has passed.
local function count_processable()
  return redis.call('ZCOUNT', key.items, '-inf', whole(next_block))
end

local function count_passed()
  return redis.call('ZCOUNT', key.items, '-inf', '(' .. whole(next_block))
end

-- Up to `limit` values from read(values so far, count), ending with the one that takes them past
-- MAX_BYTES. Sizes show only once they are read, so it reads in chunks.
local function read_bounded(limit, read, size_of)
  local values, bytes, chunk = {}, 0, 8
  while #values < limit and chunk > 0 do
    local found = read(values, math.min(chunk, limit - #values))
    for _, value in ipairs(found) do
      values[#values + 1] = value
      bytes = bytes + (size_of or string.len)(value)
      if bytes >= MAX_BYTES then
        return values
      end
    end
    chunk = #found == 0 and 0 or math.min(128, math.ceil((MAX_BYTES - bytes) * #values / bytes))
  end
  return values
end

local function members_from(rank, limit)
  return read_bounded(limit, function(done, count)
    return redis.call('ZRANGE', key.items, whole(rank + #done), whole(rank + #done + count - 1))
  end)
end
