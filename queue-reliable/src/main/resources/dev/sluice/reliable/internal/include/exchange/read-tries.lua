-- include tries

-- Reads the tries of those of the ids that have any into a table, by id.
local function read_tries_into(tries, ids)
  for i, packed in ipairs(#ids > 0 and redis.call('HMGET', key.tries, unpack(ids)) or {}) do
    if packed then
      tries[ids[i]] = parse_tries(packed)
    end
  end
end
