-- Reads the items in flight. Those claimed under one lease are a batch:
--   leases      lease -> when it ends; a lease's name starts with the microsecond of the claim
--   batches     lease -> consumer, handle, how many items are left, and a slot for each item
--   holdings    'CONSUMER\nLEASE', which sorts into one holding list for each consumer
--   held        token -> payload, where a token is 'LEASE:SLOT'
--   held_notes  token -> note
-- include bounds
-- include notes

-- What a slot says of its item.
local GONE, FRESH, NOTED = 0, 1, 2

local batches = {}

local function token_of(lease, slot)
  return string.format('%s:%04d', lease, slot)
end

-- The batch under a lease, or false.
local function batch_of(lease)
  if batches[lease] == nil then
    local packed = redis.call('HGET', key.batches, lease)
    batches[lease] = false
    if packed then
      local consumer, handle, left, slots = cmsgpack.unpack(packed)
      batches[lease] = { lease = lease, consumer = consumer, handle = handle, left = left, slots = slots }
    end
  end
  return batches[lease]
end

-- The batch and the slot of a delivery, or nil if it is no longer held.
local function holding(token)
  local batch, slot = batch_of(string.sub(token, 1, -6)), tonumber(string.sub(token, -4))
  if batch and (batch.slots[slot] or GONE) ~= GONE then
    return batch, slot
  end
end

local function held_tokens(batch)
  local tokens = {}
  for slot, state in ipairs(batch.slots) do
    if state ~= GONE then
      tokens[#tokens + 1] = token_of(batch.lease, slot)
    end
  end
  return tokens
end

-- A held item's payload, and its note or false.
local function read_held(token)
  local batch, slot = holding(token)
  return redis.call('HGET', key.held, token),
    batch.slots[slot] == NOTED and parse_tries(redis.call('HGET', key.held_notes, token))
end

-- Visits the batches between two bounds of holdings, until they have max items or the sizes that
-- visit returns pass MAX_BYTES. Returns the member to go on after, or false at the end.
local function walk(from, to, max, visit)
  local members = redis.call('ZRANGE', key.holdings, from, to, 'BYLEX', 'LIMIT', '0', tostring(max + 1))
  local items, bytes = 0, 0
  for i, member in ipairs(members) do
    if items >= max or bytes >= MAX_BYTES then
      return members[i - 1]
    end
    local batch = batch_of(string.match(member, '[^\n]*$'))
    items = items + batch.left
    bytes = bytes + visit(batch)
  end
  return false
end

-- { consumer, claimed at, lease end }
local function describe_hold(batch)
  return {
    batch.consumer,
    tonumber(string.sub(batch.lease, 1, 13)),
    tonumber(redis.call('ZSCORE', key.leases, batch.lease)),
  }
end
