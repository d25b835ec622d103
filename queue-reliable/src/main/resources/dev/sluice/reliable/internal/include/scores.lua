-- Reads the scores of sorted sets. Those of a timeline have a rank within their millisecond.
local RANKS = 1024

local function millis_of(score)
  return math.floor(score / RANKS)
end

-- The lowest score of a sorted set, or nil.
local function first_score(set)
  return tonumber(redis.call('ZRANGE', set, '0', '0', 'WITHSCORES')[2])
end
