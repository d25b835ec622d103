-- Ends deliveries. Changes gather in memory until save_batches(), which makes them with one
-- command for each key.
-- include variadic
-- include clock
-- include batches

local changed, ended, ended_notes = {}, {}, {}

local function pack_batch(batch)
  return cmsgpack.pack(batch.consumer, batch.handle, batch.left, batch.slots)
end

local function mark_changed(batch)
  if not batch.changed then
    batch.changed = true
    changed[#changed + 1] = batch
  end
end

-- Forgets a delivery, given with its batch and its slot.
local function let_go(token, batch, slot)
  if batch.slots[slot] == NOTED then
    ended_notes[#ended_notes + 1] = token
  end
  ended[#ended + 1] = token
  batch.slots[slot], batch.left = GONE, batch.left - 1
  mark_changed(batch)
end

-- Removes a held item for good. Returns whether it was still held.
local function discard(token)
  local batch, slot = holding(token)
  if batch and batch.slots[slot] == NOTED then
    release_trace(parse_tries(redis.call('HGET', key.held_notes, token)).trace)
  end
  if batch then
    let_go(token, batch, slot)
  end
  return batch ~= nil
end

-- Ends a delivery that is held, and returns its { payload, note }.
local function take_out(token)
  local payload, note = read_held(token)
  let_go(token, holding(token))
  return { payload = payload, note = note }
end

local function save_batches()
  local kept, emptied, members = {}, {}, {}
  for _, batch in ipairs(changed) do
    batch.changed = false
    if batch.left > 0 then
      kept[#kept + 1] = batch.lease
      kept[#kept + 1] = pack_batch(batch)
    else
      emptied[#emptied + 1] = batch.lease
      members[#members + 1] = batch.consumer .. '\n' .. batch.lease
    end
  end
  call_with('HDEL', key.held, ended)
  call_with('HDEL', key.held_notes, ended_notes)
  call_with('HSET', key.batches, kept)
  call_with('HDEL', key.batches, emptied)
  call_with('ZREM', key.leases, emptied)
  call_with('ZREM', key.holdings, members)
  changed, ended, ended_notes = {}, {}, {}
end

local function renew(batch, lease_end)
  if not batch.renewed then
    batch.renewed = true
    redis.call('ZADD', key.leases, 'XX', 'GT', lease_end, batch.lease)
  end
end

-- Makes items ready at one side. With first_outermost, a pull there gets them in the order given.
local function put_back(side, items, first_outermost)
  local payloads = {}
  for i, item in ipairs(items) do
    payloads[first_outermost and #items + 1 - i or i] = item.payload
    if item.note then
      add_note(key.list_notes, item.payload, item.note)
    end
  end
  if #items > 0 then
    put(key.list, side, payloads)
    wake()
  end
end

local function bury(item)
  redis.call('RPUSH', key.dead, item.payload)
  add_note(key.dead_notes, item.payload, item.note)
end
