-- Chooses the jobs of a new claim, and builds the reply for them.
-- include claims

local function tries_of(ids)
  return #ids > 0 and redis.call('EXISTS', key.tries) == 1 and redis.call('HMGET', key.tries, unpack(ids)) or {}
end

-- Takes up to limit ready jobs, and drops the expired ones among them. It stops at the byte limit,
-- and at a suspect unless the consumer can run it alone.
-- Returns their ids and records, and whether a suspect stopped it.
local function choose(limit, max_bytes, suspect_from, accepts_suspect)
  local ids = pop_ready(limit)
  local popped = #ids
  if popped == 0 then
    return {}, {}, false
  end
  -- The chosen jobs move up within these lists, which spares building new ones.
  local records, tries = redis.call('HMGET', key.jobs, unpack(ids)), tries_of(ids)
  local count, expired, bytes, seen, blocked = 0, {}, 0, 0, false
  while seen < popped and bytes < max_bytes do
    local id, record = ids[seen + 1], records[seen + 1]
    local job = not is_plain(record) and parse(record)
    if job and job.expires and job.expires < now then
      expired[#expired + 1] = id
      if job.group then
        release_groups({ job.group })
      end
    else
      if tries[seen + 1] and parse_tries(tries[seen + 1]).lost >= suspect_from then
        blocked = not accepts_suspect
        if blocked then
          break
        end
        accepts_suspect = false
      end
      count, bytes = count + 1, bytes + (job and job.size or #record)
      ids[count], records[count] = id, record
    end
    seen = seen + 1
  end
  if count == popped then
    return ids, records, false
  end
  put_back({ unpack(ids, seen + 1) })
  flush_ready()
  erase(expired)
  add_to_total('dropped', #expired)
  return { unpack(ids, 1, count) }, { unpack(records, 1, count) }, blocked
end

-- { one token or one for each job, ids, records, { { index, failures, lost leases, error }, ... } }
local function describe_claims(tokens, ids, records)
  local pasts = {}
  for i, packed in ipairs(tries_of(ids)) do
    if packed then
      local past = parse_tries(packed)
      pasts[#pasts + 1] = { i - 1, past.failures, past.lost, past.error }
    end
  end
  return { tokens, ids, records, pasts }
end

-- What these tokens still hold, on a fresh lease, for a call that is repeated.
local function describe_again(tokens, deadline)
  local holders, ids = {}, {}
  for _, token in ipairs(tokens) do
    redis.call('ZADD', key.leases, 'XX', 'GT', whole(deadline), token)
    for _, id in ipairs(held_by(token)) do
      holders[#ids + 1], ids[#ids + 1] = token, id
    end
  end
  return describe_claims(holders, ids, #ids > 0 and redis.call('HMGET', key.jobs, unpack(ids)) or {})
end
