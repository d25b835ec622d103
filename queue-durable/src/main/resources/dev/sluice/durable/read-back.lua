#!lua flags=allow-oom
-- Hands out a page of a consumer's holding list again, with renewed leases.
-- If an earlier handle claimed the very first item, that item may be what ended it: it loses a lease.
-- The batches then belong to this handle, so a repeat counts nothing.
-- Keys: those of items in flight, dead, dead_notes, meta
-- Arguments: consumer, handle, lease, lost leases that make an item dead, cursor or ''
-- Result: { { token, payload, ... }, their pasts, next cursor or nil, deaths }
-- include arguments
-- include claiming
-- include deaths

local consumer, handle, lease_end = next_text(), next_text(), whole(now + next_number())
local max_lost, cursor = next_number(), next_text()
require_registered()
length_of(key.dead)

local function blame(token)
  local batch, slot = holding(token)
  local payload, note = read_held(token)
  local item = { payload = payload, note = note or parse_tries(nil) }
  if count_lost_lease(item.note, max_lost) then
    let_go(token, batch, slot)
    bury(item)
    deaths.add(item.note.error, payload)
  else
    batch.slots[slot] = NOTED
    redis.call('HSET', key.held_notes, token, pack_tries(item.note))
  end
  add_to_total('lost', 1)
end

local held, pasts, first = {}, {}, cursor == ''
local from = '(' .. (first and consumer .. '\n' or cursor)
local next_cursor = walk(from, '(' .. consumer .. '\n~', MAX_ITEMS, function(batch)
  if batch.handle ~= handle then
    batch.handle = handle
    mark_changed(batch)
    if first then
      blame(held_tokens(batch)[1])
    end
  end
  first = false
  local bytes = 0
  for _, token in ipairs(held_tokens(batch)) do
    bytes = bytes + hand_out_again(token, lease_end, held, pasts)
  end
  return bytes
end)
save_batches()
return { held, pasts, next_cursor or false, deaths.for_answer() }
