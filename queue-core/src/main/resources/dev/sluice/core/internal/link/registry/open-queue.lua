#!lua flags=allow-oom
-- Checks that a queue's keys are free or its style's, and marks them with the style and format.
-- Keys: meta, then every key of the style
-- Arguments: queue name, style, its newest format, a new queue's format, then each key's type
--   ("none" if it must not exist)
-- Result: the stored format

local name, style, format, first_format = ARGV[1], ARGV[2], ARGV[3], ARGV[4]
local marked = redis.call('TYPE', KEYS[1]).ok == 'hash' and redis.call('HMGET', KEYS[1], 'style', 'format') or {}

if marked[1] and marked[1] ~= style then
  return redis.error_reply(
    'CONFLICT Queue "' .. name .. '" is of the style ' .. marked[1] .. ', not ' .. style
      .. ': open it as ' .. marked[1] .. ', or choose another name')
end
if marked[2] and tonumber(marked[2]) > tonumber(format) then
  return redis.error_reply(
    'CONFLICT Queue "' .. name .. '" is stored in format ' .. marked[2]
      .. ', and this version reads up to ' .. format .. ': upgrade Sluice')
end

for i = 2, #KEYS do
  local found, expected = redis.call('TYPE', KEYS[i]).ok, ARGV[i + 3]
  -- A key that the style never uses only keeps a new queue from taking its name.
  if found ~= 'none' and found ~= expected and not (expected == 'none' and marked[1]) then
    return redis.error_reply(
      'WRONGTYPE The key "' .. KEYS[i] .. '" holds a Redis ' .. found .. ', so "' .. name
        .. '" can\'t be a ' .. style .. ' queue: choose another name or a namespace')
  end
end

if not marked[1] then
  redis.call('HSET', KEYS[1], 'style', style, 'format', first_format)
end
return tonumber(marked[2] or first_format)
