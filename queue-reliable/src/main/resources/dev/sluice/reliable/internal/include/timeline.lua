-- The delayed and the dead jobs are sorted sets scored by milliseconds * 1024 + a rank,
-- so that the first 1,024 jobs of a millisecond keep their order. Further ones go by id.
-- include clock
-- include scores
local last_scores = {}

local function last_score_at(millis)
  return whole(millis * RANKS + RANKS - 1)
end

local function add_at(timeline, millis, id)
  local first, moment = millis * RANKS, timeline .. whole(millis)
  local last = last_scores[moment]
    or redis.call('ZRANGE', timeline, last_score_at(millis), whole(first), 'BYSCORE', 'REV', 'LIMIT', '0', '1', 'WITHSCORES')[2]
  last_scores[moment] = last and math.min(last + 1, first + RANKS - 1) or first
  redis.call('ZADD', timeline, whole(last_scores[moment]), id)
end

-- Removes and returns up to limit members whose score is at most max.
local function pop_until(set, max, limit)
  local members = redis.call('ZRANGE', set, '-inf', max, 'BYSCORE', 'LIMIT', '0', tostring(limit))
  if #members > 0 then
    redis.call('ZREMRANGEBYRANK', set, '0', tostring(#members - 1))
  end
  return members
end
