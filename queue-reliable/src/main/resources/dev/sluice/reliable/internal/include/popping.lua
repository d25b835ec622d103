-- Takes jobs from the head of the ready list.
-- include pending

-- Notes that entries have left the head of the list, so many of them stale.
local function advance(entries, stale_entries)
  local popped = redis.call('HINCRBY', key.meta, 'ready-popped', tostring(entries))
  if stale_entries == 0 then
    return
  elseif redis.call('HINCRBY', key.meta, 'ready-stale', tostring(-stale_entries)) == 0 then
    redis.call('UNLINK', key.removed)
  else
    -- include here: timeline
    pop_until(key.removed, whole(popped), 2000)
  end
end

-- Removes and returns up to limit ids from the head of the list.
local function pop_list(limit, has_stale_entries)
  if not has_stale_entries then
    local ids = redis.call('LPOP', key.ready, tostring(limit)) or {}
    if #ids > 0 then
      advance(#ids, 0)
    end
    return ids
  end
  -- include here: ready-list
  -- Among stale entries it looks further, and takes only what it needs.
  local popped, stale_count = list_counters()
  local entries = redis.call('LRANGE', key.ready, '0', tostring(math.min(limit + stale_count, 1000) - 1))
  local stale, ids, seen = stale_among(entries, popped), {}, 0
  while seen < #entries and (stale[seen + 1] or #ids < limit) do
    seen = seen + 1
    if not stale[seen] then
      ids[#ids + 1] = entries[seen]
    end
  end
  if seen > 0 then
    redis.call('LTRIM', key.ready, tostring(seen), '-1')
    advance(seen, seen - #ids)
  end
  return ids
end
