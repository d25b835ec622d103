#!lua flags=allow-oom
-- Keeps a process's mark, which says that it has declared something in a queue.
-- Keys: declarers
-- Arguments: the mark that should be there (empty to make a first one), and the mark to leave in
--   its place (empty to leave none)
-- Result: 0 if the mark that should be there is not, and then nothing has changed; else 1
-- include clock

local HOUR, KEPT = 3600000, 7 * 86400000
local expected, wanted = ARGV[1], ARGV[2]

if expected ~= '' then
  local marked_at = tonumber(redis.call('ZSCORE', key.declarers, expected))
  if not marked_at then
    return 0
  end
  -- Renewing only once an hour keeps an idle process from writing every second.
  if wanted == expected and marked_at >= now - HOUR then
    return 1
  end
  redis.call('ZREM', key.declarers, expected)
end

if wanted ~= '' then
  redis.call('ZADD', key.declarers, whole(now), wanted)
  redis.call('PEXPIRE', key.declarers, whole(KEPT))
  local crashed = redis.call('ZRANGE', key.declarers, '-inf', whole(now - KEPT), 'BYSCORE', 'LIMIT', '0', '100')
  if #crashed > 0 then
    redis.call('ZREM', key.declarers, unpack(crashed))
  end
end
return 1
