-- The ready jobs. Most are in the list. The others are in key.ranked, scored by priority and then
-- by sequence: those below 0 are served before the list, and the rest after it.
-- Additions are collected, and flush_ready() writes them.
-- include variadic
-- include queue
-- include ready-list
-- include timeline
local LEVEL = 2 ^ 42
local appended, ranked, sequence = {}, {}, nil

-- Whether this script has made a job ready.
local has_made_ready = false

-- Set by a script that knows that no job has tries, a priority, a delay, a group or a long payload.
local has_only_plain_jobs = false

-- It starts afresh whenever no job is placed by it, and so never grows into the next priority.
local function next_sequence()
  if not sequence then
    local in_use = redis.call('EXISTS', key.ranked, key.backlog) > 0
    sequence = in_use and tonumber(redis.call('HGET', key.meta, 'sequence')) or 0
  end
  sequence = sequence + 1
  return sequence
end

local function put_last(id, priority)
  has_made_ready = true
  if priority == 0 then
    appended[#appended + 1] = id
  else
    append(ranked, whole(-priority * LEVEL + next_sequence()), id)
  end
end

local function rank_first(id, priority)
  append(ranked, whole(-priority * LEVEL - next_sequence()), id)
end

local function put_first(id, priority)
  has_made_ready = true
  rank_first(id, priority)
end

local function flush_ready()
  if #appended + #ranked == 0 and not sequence then
    return
  end
  call_with('RPUSH', key.ready, appended)
  call_with('ZADD', key.ranked, ranked)
  if sequence then
    redis.call('HSET', key.meta, 'sequence', whole(sequence))
  end
  appended, ranked = {}, {}
end

local function has_ready()
  return redis.call('EXISTS', key.ready, key.ranked) > 0
end

-- Notes that entries have left the head of the list, so many of them stale.
local function advance(entries, stale_entries)
  local popped = redis.call('HINCRBY', key.meta, 'ready-popped', tostring(entries))
  if stale_entries == 0 then
    return
  elseif redis.call('HINCRBY', key.meta, 'ready-stale', tostring(-stale_entries)) == 0 then
    redis.call('UNLINK', key.removed)
  else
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

-- Returns ids that this script has popped to the head of the list, in this order.
local function unpop_list(ids)
  if #ids == 0 then
    return
  end
  local reversed = {}
  for i = 1, #ids do
    reversed[i] = ids[#ids + 1 - i]
  end
  call_with('LPUSH', key.ready, reversed)
  advance(-#ids, 0)
end

-- Removes and returns up to limit ids, in the order of service.
local function pop_ready(limit, has_stale_entries)
  local ids = pop_until(key.ranked, '(0', limit)
  if #ids < limit then
    ids = joined(ids, pop_list(limit - #ids, has_stale_entries))
  end
  if #ids < limit and redis.call('EXISTS', key.ready) == 0 then
    ids = joined(ids, pop_until(key.ranked, '+inf', limit - #ids))
  end
  return ids
end

-- Takes a job from among the ready ones, wherever it stands.
local function remove_ready(id)
  if redis.call('ZREM', key.ranked, id) == 0 then
    redis.call('ZADD', key.removed, whole(list_counters() + redis.call('LLEN', key.ready)), id)
    redis.call('HINCRBY', key.meta, 'ready-stale', '1')
  end
end

local function drop_stale_entries()
  local _, stale_count = list_counters()
  if stale_count > 0 and stale_count == redis.call('LLEN', key.ready) then
    redis.call('UNLINK', key.ready)
    advance(stale_count, stale_count)
  elseif stale_count > 0 then
    pop_list(0, true)
  end
end
