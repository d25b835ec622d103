-- What every style does with the queue's meta hash, whose key is also its wake-up channel.
-- Its shared fields are style, format, paused, stuck-after, idle, and the totals:
-- pushed, acked, failed, lost and dropped.

-- Ends the script with an error. See Script for the codes.
local function refuse(code, message)
  error(redis.error_reply(code .. ' ' .. message))
end

-- The format that the queue is stored in. It is known once require_registered has run.
local stored_format

-- Goes before any write that would bring a removed queue back unlisted, or change one that has
-- become another style or a newer format since the caller opened it.
-- The caller opens the queue again and repeats the script.
-- It returns the values of any other fields of meta that it is given, which saves a command.
local function require_registered(...)
  local stored = redis.call('HMGET', key.meta, 'style', 'format', ...)
  stored_format = tonumber(stored[2])
  if stored[1] ~= opened.style or stored_format > opened.format then
    refuse('UNREGISTERED', 'queue')
  end
  return unpack(stored, 3)
end

local function add_to_total(total, count)
  if count > 0 then
    redis.call('HINCRBY', key.meta, total, tostring(count))
  end
end

-- Says that a consumer found nothing more to claim, and sleeps until wake() is called.
local function mark_idle()
  redis.call('HSETNX', key.meta, 'idle', '1')
end

-- Wakes the sleeping consumers. While all are busy, nothing is published.
local function wake()
  if redis.call('HDEL', key.meta, 'idle') == 1 then
    -- A user who may not publish still has the slow poll, so that must not fail the script.
    redis.pcall('PUBLISH', key.meta, '')
  end
end
