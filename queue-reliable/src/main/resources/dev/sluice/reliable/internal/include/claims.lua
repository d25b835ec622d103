-- Jobs in flight. A claim is the jobs that one call took, under one token and one lease, which
-- spares a sorted-set entry for each job. key.holders gives each job's token, key.leases each
-- token's deadline, and key.claims has three fields for it: TOKEN (consumer, time and size),
-- TOKEN:ids (in order) and TOKEN:left (how many it still holds).
-- include pending

-- Takes one token for all the ids, or one for each.
local function open_claims(tokens, consumer, ids, deadline)
  local holders, fields, leases, size, shared_token = {}, {}, {}, #ids / #tokens, #tokens == 1 and tokens[1]
  for i = 1, #ids do
    holders[2 * i - 1] = ids[i]
    holders[2 * i] = shared_token or tokens[i]
  end
  local about, left, lease_end = cmsgpack.pack(consumer, now_micros, size), tostring(size), whole(deadline)
  for i, token in ipairs(tokens) do
    append(fields, token, about)
    append(fields, token .. ':ids', cmsgpack.pack(size == 1 and { ids[i] } or ids))
    append(fields, token .. ':left', left)
    append(leases, lease_end, token)
  end
  set_batch(key.holders, holders)
  set_batch(key.claims, fields)
  add_batch(key.leases, leases)
end

local function close_claims(tokens)
  if #tokens == 0 then
    return
  end
  local fields = {}
  for i, token in ipairs(tokens) do
    fields[3 * i - 2], fields[3 * i - 1], fields[3 * i] = token, token .. ':ids', token .. ':left'
  end
  call_with('HDEL', key.claims, fields)
  call_with('ZREM', key.leases, tokens)
end

-- Of how many jobs a claim was, given its field TOKEN.
local function size_of_claim(about)
  local _, _, size = cmsgpack.unpack(about)
  return size
end

-- Those of the ids that the token still holds. The others are added to refused, as token and id.
-- It reuses the given list.
local function held_among(token, ids, refused)
  local holders, count, all = redis.call('HMGET', key.holders, unpack(ids)), 0, #ids
  for i = 1, all do
    if holders[i] == token then
      count = count + 1
      ids[count] = ids[i]
    elseif refused then
      append(refused, token, ids[i])
    end
  end
  return count == all and ids or { unpack(ids, 1, count) }
end
