-- The list key.ready holds the jobs of priority 0, and changes only at its ends.
-- So each entry has a fixed position: meta's ready-popped, plus its index, plus 1.
--
-- Taking an entry from the middle would scan the list. Instead key.removed notes, for a deleted
-- id, the position up to which its entries are stale, and meta's ready-stale counts those entries.
-- include clock

local function list_counters()
  local counters = redis.call('HMGET', key.meta, 'ready-popped', 'ready-stale')
  return tonumber(counters[1]) or 0, tonumber(counters[2]) or 0
end

-- For each of these entries, which follow the given position, whether it is stale.
local function stale_among(entries, position)
  local stale = #entries > 0 and redis.call('ZMSCORE', key.removed, unpack(entries)) or {}
  for i = 1, #entries do
    stale[i] = stale[i] and position + i <= tonumber(stale[i])
  end
  return stale
end
