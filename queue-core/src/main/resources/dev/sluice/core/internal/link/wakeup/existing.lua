#!lua flags=no-writes
-- Finds which keys exist.
-- Keys: those to look at
-- Result: { key, ... }

local found = {}
if redis.call('EXISTS', unpack(KEYS)) > 0 then
  for _, name in ipairs(KEYS) do
    if redis.call('EXISTS', name) == 1 then
      found[#found + 1] = name
    end
  end
end
return found
