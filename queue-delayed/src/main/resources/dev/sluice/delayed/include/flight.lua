-- How entries leave flight. By entry id, leases has each lease's end, holders each delivery's
-- token, and tries what is known of earlier runs.
-- include ready
-- include dead
-- include dead-stream

local function tries_of(id)
  return parse_tries(redis.call('HGET', key.tries, id))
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

-- Removes entries for good.
local function discard_entries(ids)
  release_traces_in(key.tries, ids, parse_tries)
  remove_entries(ids)
end

-- Has an entry delivered anew at a time in milliseconds; 0 is before all others.
local function deliver_again(id, at, tries)
  end_deliveries({ id })
  redis.call('ZADD', key.again, whole(at), sortable(id))
  if tries then
    redis.call('HSET', key.tries, id, pack_tries(tries))
  end
  wake()
end

-- Returns the payload, or nil if the entry has gone.
local function bury(id, tries)
  local task = read_entry(key.ready, id)
  if task then
    add_dead(task.payload, task.start, tries)
  else
    release_trace(tries.trace)
  end
  remove_entries({ id })
  return task and task.payload
end
