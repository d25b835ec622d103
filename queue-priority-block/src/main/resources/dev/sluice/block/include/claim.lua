-- Hands items to the consumer of an exchange's request. A batch is { ids, members, hold, tries },
-- where an id and the hold make a ticket, and the tries are by member.
-- include flight
-- include suspects
-- include variadic

local function ids_of(members)
  local ids = {}
  for i, member in ipairs(members) do
    ids[i] = id_of(member)
  end
  return ids
end

local function read_tries_into(tries, members)
  for i, packed in ipairs(#members > 0 and redis.call('HMGET', key.tries, unpack(ids_of(members))) or {}) do
    tries[members[i]] = packed and parse_block_tries(packed)
  end
end

-- Removes the members of a claim from the set. Also returns whether only suspects are left.
local function take_members(request, tries)
  local line, choice = { name = 'items', length = count_processable(), name_of = id_of }, nil
  function line.read(position, count)
    local members = members_from(position, count)
    read_tries_into(tries, members)
    return members
  end
  function line.inspect(member)
    return tries[member] and tries[member].lost or 0, #member
  end

  if redis.call('EXISTS', key.tries) == 1 then
    choice = choose_past_suspects(request, line, request.max_items)
  else
    choice = { entries = members_from(0, math.min(request.max_items, line.length)), passed = 0 }
  end
  if choice.passed > 0 then
    call_with('ZREM', key.items, choice.entries)
  elseif #choice.entries > 0 then
    redis.call('ZREMRANGEBYRANK', key.items, 0, #choice.entries - 1)
  end
  return choice.entries, choice.reached_end
end

-- Returns a new batch, and whether only suspects are left.
local function take_batch(request)
  local tries = {}
  local members, only_suspects_left = take_members(request, tries)
  local hold = table.concat({ '', whole(next_block), whole(now), request.token, request.consumer }, ' ')
  local ids, held, leases, lease_end = ids_of(members), {}, {}, whole(request.lease_end)
  for i, member in ipairs(members) do
    local ticket = ids[i] .. hold
    held[2 * i - 1], held[2 * i] = ticket, member
    leases[2 * i - 1], leases[2 * i] = lease_end, ticket
  end
  set_batch(key.held, held)
  add_batch(key.leases, leases)
  return { ids = ids, members = members, hold = hold, tries = tries }, only_suspects_left
end

-- What a call claimed the first time, as far as it still holds that, on a fresh lease.
local function still_held(request, ids, hold)
  local batch = { members = {}, hold = hold, tries = {} }
  for _, id in ipairs(ids) do
    local member = redis.call('HGET', key.held, id .. hold)
    if member then
      redis.call('ZADD', key.leases, 'GT', whole(request.lease_end), id .. hold)
      table.insert(batch.members, member)
    end
  end
  read_tries_into(batch.tries, batch.members)
  return batch
end

local function pasts_of(batch)
  local pasts = {}
  for i, member in ipairs(batch.members) do
    local tries, retries = batch.tries[member], retries_of(member)
    if tries or retries > 0 then
      tries = tries or parse_tries(nil)
      tries.failures = retries
      pasts[#pasts + 1] = describe_past(i, tries)
    end
  end
  return pasts
end
