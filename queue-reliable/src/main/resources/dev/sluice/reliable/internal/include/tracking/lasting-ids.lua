-- key.taken has the ids that stay taken after their jobs have gone, by the time until which they do.
-- include timeline

-- The key also expires with its last id, so that it needs no traffic.
local function expire_lasting_ids()
  local last = redis.call('ZRANGE', key.taken, '-1', '-1', 'WITHSCORES')[2]
  if last then
    redis.call('PEXPIRE', key.taken, whole(math.max(1, last - now)))
  end
end

-- Returns whether it had to leave some for later.
local function drop_lapsed_ids()
  return #pop_until(key.taken, whole(now), 2000) == 2000
end
