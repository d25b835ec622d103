-- Moves ready items into a consumer's holding list. A claim is
-- { name, consumer, handle, lease_end, shared }.
-- include suspects
-- include settling

-- The lease and the slot of a claim's nth item. Unless they share one, each has its own lease.
local function place_of(claim, nth)
  if claim.shared then
    return claim.name, nth
  end
  return string.format('%s-%04d', claim.name, nth), 1
end

-- Removes the entries at some positions, which rise, counted from one side.
local function remove_at(side, positions, mark)
  for _, position in ipairs(positions) do
    redis.call('LSET', key.list, tostring(side == 'LEFT' and position or -1 - position), mark)
  end
  if #positions > 0 then
    redis.call('LREM', key.list, tostring(side == 'LEFT' and #positions or -#positions), mark)
  end
end

-- Removes the items of a claim from the list, with their notes.
-- Returns { payloads, notes (by position), only_suspects_left }.
local function take_ready(request, side)
  if redis.call('EXISTS', key.list_notes) == 0 then
    local payloads = peek(key.list, side, 0, request.max_items)
    drop(key.list, side, #payloads)
    return { payloads = payloads, notes = {} }
  end

  local line, copies = { name = side, length = redis.call('LLEN', key.list) }, {}
  function line.read(position, count)
    local entries, digests = peek(key.list, side, position, count), {}
    for i, payload in ipairs(entries) do
      digests[i] = digest_of(payload)
    end
    for i, numbers in ipairs(redis.call('HMGET', key.list_notes, unpack(digests))) do
      entries[i] = { payload = entries[i], digest = digests[i], has_notes = numbers }
    end
    return entries
  end
  function line.inspect(entry)
    if entry.has_notes then
      entry.copy = (copies[entry.digest] or 0) + 1
      entry.note, copies[entry.digest] = read_note(key.list_notes, entry.digest, entry.copy), entry.copy
    end
    return entry.note and entry.note.lost or 0, #entry.payload
  end
  function line.name_of(entry)
    return entry.digest
  end

  local choice, payloads, notes, dropped = choose_past_suspects(request, line, request.max_items), {}, {}, {}
  for i, entry in ipairs(choice.entries) do
    payloads[i], notes[i] = entry.payload, entry.note
    if entry.note then
      drop_nth_note(key.list_notes, entry.digest, entry.copy - (dropped[entry.digest] or 0))
      dropped[entry.digest] = (dropped[entry.digest] or 0) + 1
    end
  end
  if choice.passed == 0 then
    drop(key.list, side, #payloads)
  else
    remove_at(side, choice.positions, 'sluice:removed:' .. request.token)
  end
  return { payloads = payloads, notes = notes, only_suspects_left = choice.reached_end }
end

local function open_batches(claim, opened)
  local records, ends, members = {}, {}, {}
  for i, batch in ipairs(opened) do
    batch.left = #batch.slots
    records[2 * i - 1], records[2 * i] = batch.lease, pack_batch(batch)
    ends[2 * i - 1], ends[2 * i] = claim.lease_end, batch.lease
    members[2 * i - 1], members[2 * i] = '0', claim.consumer .. '\n' .. batch.lease
  end
  set_batch(key.batches, records)
  add_batch(key.leases, ends)
  add_batch(key.holdings, members)
end

-- Puts items in flight under a claim. Returns { token, payload, ... } and their pasts.
local function hold(claim, payloads, notes)
  local held, pasts, held_notes, opened = {}, {}, {}, {}
  for i, payload in ipairs(payloads) do
    local lease, slot = place_of(claim, i)
    if slot == 1 then
      opened[#opened + 1] = { lease = lease, consumer = claim.consumer, handle = claim.handle, slots = {} }
    end
    local token = token_of(lease, slot)
    opened[#opened].slots[slot] = notes[i] and NOTED or FRESH
    held[2 * i - 1], held[2 * i] = token, payload
    if notes[i] then
      pasts[#pasts + 1] = describe_past(i, notes[i])
      append(held_notes, token, pack_tries(notes[i]))
    end
  end
  set_batch(key.held, held)
  call_with('HSET', key.held_notes, held_notes)
  open_batches(claim, opened)
  return held, pasts
end

-- Adds a held item to results like those of hold, renews it, and returns its size.
local function hand_out_again(token, lease_end, held, pasts)
  local payload, note = read_held(token)
  if note then
    pasts[#pasts + 1] = describe_past(#held / 2 + 1, note)
  end
  held[#held + 1] = token
  held[#held + 1] = payload
  renew(holding(token), lease_end)
  return #payload
end
