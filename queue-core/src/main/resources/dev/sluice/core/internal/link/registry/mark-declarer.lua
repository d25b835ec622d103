#!lua flags=allow-oom
-- Notes that a process has declared something in a queue, or takes the note back.
-- Keys: declarers
-- Arguments: the process's id, and whether it still has something declared
-- Result: 1 if the note was there already, else 0
-- include clock

local HOUR, KEPT = 3600000, 7 * 86400000
local id = ARGV[1]
if ARGV[2] == '0' then
  return redis.call('ZREM', key.declarers, id)
end

local noted_at = tonumber(redis.call('ZSCORE', key.declarers, id))
-- Renewing only once an hour keeps an idle process from writing every second.
if not noted_at or noted_at < now - HOUR then
  redis.call('ZADD', key.declarers, whole(now), id)
  redis.call('PEXPIRE', key.declarers, whole(KEPT))
  local crashed = redis.call('ZRANGE', key.declarers, '-inf', whole(now - KEPT), 'BYSCORE', 'LIMIT', '0', '100')
  if #crashed > 0 then
    redis.call('ZREM', key.declarers, unpack(crashed))
  end
end
return noted_at and 1 or 0
