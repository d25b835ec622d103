-- The queue's settings in meta, and how many jobs they let consumers claim.
-- include clock
-- include queue

-- Also checks that the queue is registered.
local function read_settings()
  local paused, idle, stale, held_until, max_in_flight, rate_count, max_dead_age, max_dead = require_registered(
    'paused', 'idle', 'ready-stale', 'held-until', 'max-in-flight', 'rate-count', 'max-dead-age', 'max-dead')
  local limits = {
    paused = paused ~= false,
    idle = idle ~= false,
    has_stale_entries = stale and stale ~= '0',
    held_until = held_until and tonumber(held_until) or 0,
    max_in_flight = max_in_flight and tonumber(max_in_flight),
    max_dead_age = max_dead_age and tonumber(max_dead_age),
    max_dead = max_dead and tonumber(max_dead),
  }
  if rate_count then
    -- A token bucket, kept as the microsecond at which it is full again.
    local period, burst, full_at = unpack(redis.call('HMGET', key.meta, 'rate-period', 'rate-burst', 'rate-full-at'))
    limits.interval = period * 1000 / rate_count
    limits.depth = limits.interval * burst
    limits.owed = math.max(0, (tonumber(full_at) or 0) - now_micros)
  end
  return limits
end

-- How many jobs may be claimed now. If time alone will lift a 0, also the microsecond when.
local function allowance(limits)
  if limits.paused then
    return 0
  elseif limits.held_until > now then
    return 0, limits.held_until * 1000
  end
  local allowed = limits.max_in_flight and limits.max_in_flight - redis.call('HLEN', key.holders) or math.huge
  if allowed > 0 and limits.interval then
    local tokens = math.floor((limits.depth - limits.owed) / limits.interval + 1e-9)
    if tokens <= 0 then
      return 0, now_micros + math.ceil(limits.owed - limits.depth + limits.interval)
    end
    allowed = math.min(allowed, tokens)
  end
  return math.max(allowed, 0)
end

local function spend(limits, count)
  if limits.interval and count > 0 then
    limits.owed = math.ceil(limits.owed + count * limits.interval)
    redis.call('HSET', key.meta, 'rate-full-at', whole(now_micros + limits.owed))
  end
end
