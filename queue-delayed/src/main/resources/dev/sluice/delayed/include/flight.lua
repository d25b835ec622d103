-- How entries leave flight. By entry id, leases has each lease's end, holders each delivery's
-- token, and tries what is known of earlier runs.
-- include ready
-- include dead

local function tries_of(id)
  local packed = redis.call('HGET', key.tries, id)
  return packed and cmsgpack.unpack(packed) or { 0, 0, '', '', 0 }
end

local function end_deliveries(ids)
  redis.call('XACK', key.ready, group, unpack(ids))
  redis.call('ZREM', key.leases, unpack(ids))
  redis.call('HDEL', key.holders, unpack(ids))
end

local function remove_entries(ids)
  end_deliveries(ids)
  redis.call('XDEL', key.ready, unpack(ids))
  if redis.call('EXISTS', key.tries) == 1 then
    redis.call('HDEL', key.tries, unpack(ids))
  end
end

-- Has an entry delivered anew at a time in milliseconds; 0 is before all others.
local function deliver_again(id, at, past)
  end_deliveries({ id })
  redis.call('ZADD', key.again, whole(at), sortable(id))
  if past then
    redis.call('HSET', key.tries, id, cmsgpack.pack(past))
  end
  wake()
end

-- Returns how many bytes it moved.
local function bury(id, past)
  local task = read_entry(key.ready, id)
  if task then
    add_dead(task.payload, task.start, past)
  end
  remove_entries({ id })
  return task and #task.payload or 0
end
