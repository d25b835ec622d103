-- What a script has found out or changed so far. Include this outside any block, so that there is one of it.
-- include clock
-- include queue
-- include variadic

-- The jobs that have become ready, which flush_ready() writes.
local appended, ranked, sequence = {}, {}, nil

-- Whether this script has made a job ready.
local has_made_ready = false

-- Set by a script that knows that no job has tries, a priority, a delay, a group or a long payload.
local has_only_plain_jobs = false

-- Set when a delayed job has become the earliest, so that sleeping consumers must look again.
local earlier_due = false
local earliest_delayed = math.huge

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

-- Ends a script that may have given consumers something to do.
local function flush_and_wake()
  flush_ready()
  if earlier_due or has_ready() then
    wake()
  end
end
