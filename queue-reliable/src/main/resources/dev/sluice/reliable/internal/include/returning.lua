-- Takes jobs back from their claims.
-- include claims
-- include parsing
-- include ready
-- include tenants/counting

-- All that a token still holds, in the order that it was claimed.
local function held_by(token)
  local ids = redis.call('HGET', key.claims, token .. ':ids')
  return ids and held_among(token, cmsgpack.unpack(ids)) or {}
end

-- Ends a token's hold on ids that it is known to hold.
local function let_go(token, ids)
  if #ids > 0 then
    redis.call('HDEL', key.holders, unpack(ids))
    count_for_tenants(ids, 'in_flight', -1)
    if redis.call('HINCRBY', key.claims, token .. ':left', tostring(-#ids)) <= 0 then
      close_claims({ token })
    end
  end
end

local function sort_oldest_first(tokens)
  local since = {}
  for _, token in ipairs(tokens) do
    local claim = redis.call('HGET', key.claims, token)
    since[token] = claim and select(2, cmsgpack.unpack(claim)) or 0
  end
  table.sort(tokens, function(a, b)
    return since[a] < since[b] or since[a] == since[b] and a < b
  end)
end

-- Makes these the next jobs of their priorities, in this order.
local function put_back(ids)
  local jobs = load_jobs(ids)
  for i = #ids, 1, -1 do
    put_first(ids[i], jobs[i].priority, jobs[i].tenant)
  end
end
