-- Moves ready items into a consumer's holding list. A claim is
-- { name, consumer, handle, lease_end, shared, accepts_suspect, suspect_from }.
-- include settling

-- The lease and the slot of a claim's nth item. Unless they share one, each has its own lease.
local function place_of(claim, nth)
  if claim.shared then
    return claim.name, nth
  end
  return string.format('%s-%04d', claim.name, nth), 1
end

-- Takes the payloads' notes along, and cuts the payloads off at a suspect that can't be taken.
local function take_notes(claim, payloads)
  local notes, digests, accepts_suspect = {}, {}, claim.accepts_suspect
  if #payloads == 0 or redis.call('EXISTS', key.list_notes) == 0 then
    return payloads, notes
  end
  for i, payload in ipairs(payloads) do
    digests[i] = digest_of(payload)
  end
  for i, has_notes in ipairs(redis.call('HMGET', key.list_notes, unpack(digests))) do
    local note = has_notes and read_note(key.list_notes, digests[i], 1)
    if note then
      if note[LOST] >= claim.suspect_from then
        if not accepts_suspect then
          return { unpack(payloads, 1, i - 1) }, notes
        end
        accepts_suspect = false
      end
      drop_note(key.list_notes, digests[i])
      notes[i] = note
    end
  end
  return payloads, notes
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

-- Claims up to max items. Returns { token, payload, ... } and { { index from 0, note }, ... }.
local function claim_next(claim, side, max)
  local payloads, notes = take_notes(claim, (peek(key.list, side, 0, max)))
  local held, noted, held_notes, opened = {}, {}, {}, {}
  for i, payload in ipairs(payloads) do
    local lease, slot = place_of(claim, i)
    if slot == 1 then
      opened[#opened + 1] = { lease = lease, consumer = claim.consumer, handle = claim.handle, slots = {} }
    end
    local token = token_of(lease, slot)
    opened[#opened].slots[slot] = notes[i] and NOTED or FRESH
    held[2 * i - 1], held[2 * i] = token, payload
    if notes[i] then
      noted[#noted + 1] = { i - 1, notes[i] }
      held_notes[2 * #noted - 1], held_notes[2 * #noted] = token, cmsgpack.pack(notes[i])
    end
  end
  set_batch(key.held, held)
  call_with('HSET', key.held_notes, held_notes)
  open_batches(claim, opened)
  drop(key.list, side, #payloads)
  return held, noted
end

-- Adds a held item to results like those of claim_next, renews it, and returns its size.
local function hand_out_again(token, lease_end, held, noted)
  local payload, note = read_held(token)
  if note then
    noted[#noted + 1] = { #held / 2, note }
  end
  held[#held + 1] = token
  held[#held + 1] = payload
  renew(holding(token), lease_end)
  return #payload
end
