-- Since when items have been processable. A member has only the time of its push, which may be long
-- before its block came. So the meta field ready-since has a time that no item's wait counts from before.
-- include block-tries
-- include members

-- For the next item, in Unix milliseconds; nil if none is processable.
local function head_ready_since()
  local head = redis.call('ZRANGE', key.items, '-inf', whole(next_block), 'BYSCORE', 'LIMIT', 0, 1)[1]
  if head then
    local high, low = struct.unpack('>I4I4', head, 4)
    local pushed = math.floor((high * 2 ^ 32 + low) / 1000000)
    return math.max(pushed, tries_of(id_of(head)).at, tonumber(redis.call('HGET', key.meta, 'ready-since')) or 0)
  end
end

-- Comes before items that were pushed earlier become processable. An item that waits already keeps
-- its age, or else each new block would hide a stall.
local function note_older_items_coming()
  redis.call('HSET', key.meta, 'ready-since', whole(head_ready_since() or now))
end
