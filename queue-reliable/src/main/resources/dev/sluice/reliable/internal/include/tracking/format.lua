-- A queue stays in format 1 until it stores something that a format-1 process would mishandle.
-- Only a queue in format 2 has any of the keys that the includes in this folder use.
-- include queue

-- Goes before the first such write. The script must have called require_registered.
local function raise_format()
  if stored_format < 2 then
    redis.call('HSET', key.meta, 'format', '2')
    stored_format = 2
  end
end
