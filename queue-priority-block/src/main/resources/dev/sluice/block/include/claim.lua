-- Hands items to a consumer. A request is { consumer, token, limit, lease, takes_suspect,
-- suspect_from }.
-- include flight
-- include variadic

local function tries_of_each(ids)
  local pasts = {}
  if #ids > 0 and redis.call('EXISTS', key.tries) == 1 then
    pasts = redis.call('HMGET', key.tries, unpack(ids))
    for i, packed in ipairs(pasts) do
      pasts[i] = packed and cmsgpack.unpack(packed)
    end
  end
  return pasts
end

-- How many of the items to take. A suspect goes alone.
local function count_claimable(request, count, pasts)
  for i, past in ipairs(pasts) do
    if past and past[1] >= request.suspect_from then
      return i == 1 and request.takes_suspect and 1 or i - 1
    end
  end
  return count
end

-- Returns the batch { ids, members, pasts, hold }, where an id and the hold make a ticket; and
-- whether a suspect keeps this consumer from any item.
local function claim(request)
  local members, ids = members_from(0, math.min(request.limit, count_processable())), {}
  for i, member in ipairs(members) do
    ids[i] = id_of(member)
  end
  local pasts = tries_of_each(ids)
  local count = count_claimable(request, #members, pasts)
  if count == 0 then
    return nil, #members > 0
  end

  local hold = table.concat({ '', whole(next_block), whole(now), request.token, request.consumer }, ' ')
  local held, leases, lease_end = {}, {}, whole(now + request.lease)
  for i = 1, count do
    local ticket = ids[i] .. hold
    held[2 * i - 1], held[2 * i] = ticket, members[i]
    leases[2 * i - 1], leases[2 * i] = lease_end, ticket
  end
  redis.call('ZREMRANGEBYRANK', key.items, 0, count - 1)
  set_batch(key.held, held)
  add_batch(key.leases, leases)
  return { ids = { unpack(ids, 1, count) }, members = { unpack(members, 1, count) }, pasts = pasts, hold = hold }
end

-- What a call claimed the first time, as far as it still holds that, on a fresh lease.
local function claim_as_before(request, ids, hold)
  local batch = { ids = {}, members = {}, hold = hold }
  for _, id in ipairs(ids) do
    local member = redis.call('HGET', key.held, id .. hold)
    if member then
      redis.call('ZADD', key.leases, 'GT', whole(now + request.lease), id .. hold)
      table.insert(batch.ids, id)
      table.insert(batch.members, member)
    end
  end
  batch.pasts = tries_of_each(batch.ids)
  return batch
end
