-- Brings back the items whose lease has ended.
-- include settling
-- include deaths

-- Does one batch of that work. The leases that ended last go first, since each step puts its items
-- ahead of those of the step before.
local function recover(side, max_lost)
  local expired = redis.call('ZRANGE', key.leases, whole(now), '-inf', 'BYSCORE', 'REV', 'LIMIT', '0', tostring(MAX_ITEMS))
  local tokens, bytes = {}, 0
  for _, lease in ipairs(expired) do
    if #tokens >= MAX_ITEMS or bytes >= MAX_BYTES then
      break
    end
    for _, token in ipairs(held_tokens(batch_of(lease))) do
      tokens[#tokens + 1] = token
      bytes = bytes + redis.call('HSTRLEN', key.held, token)
    end
  end
  -- Tokens sort in the order of their claims.
  table.sort(tokens)

  local alive = {}
  for _, token in ipairs(tokens) do
    local item = take_out(token)
    item.note = item.note or parse_tries(nil)
    if count_lost_lease(item.note, max_lost) then
      bury(item)
      deaths.add(item.note.error, item.payload)
    else
      alive[#alive + 1] = item
    end
  end
  put_back(side, alive, true)
  add_to_total('lost', #tokens)
  save_batches()
end
