#!lua flags=no-writes
-- Reads a page of the list of consumers.
-- Keys: consumers, heartbeats
-- Arguments: cursor
-- Result: { next cursor, now, { { id, report, last heartbeat }, ... } }
-- include clock

local page = redis.call('HSCAN', key.consumers, ARGV[1], 'COUNT', '500')
local fields, consumers = page[2], {}
for i = 1, #fields, 2 do
  consumers[#consumers + 1] = { fields[i], fields[i + 1], tonumber(redis.call('ZSCORE', key.heartbeats, fields[i])) or 0 }
end
return { page[1], now, consumers }
