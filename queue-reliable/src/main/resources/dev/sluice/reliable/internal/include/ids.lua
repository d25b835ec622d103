-- Decides whether the id of a new job is free.
-- include removing
-- include state
-- include timeline

-- The state of a job that waits, but will expire before it runs. Nil for any other job.
local function state_if_expired(id, record)
  local expires = not is_plain(record) and parse(record).expires
  if not expires then
    return nil
  end
  local state, score = state_of(id)
  local runs_at = state == 'DELAYED' and math.max(now, millis_of(score)) or now
  return (state == 'READY' or state == 'DELAYED') and expires < runs_at and state or nil
end

-- Frees the ids of such jobs, given as { id, state }.
local function drop_expired(jobs)
  local ids = {}
  for i, job in ipairs(jobs) do
    ids[i] = job.id
    take_from_its_place(job.id, job.state)
  end
  end_jobs('expired', ids)
  if #ids > 0 then
    -- A job that this has made ready must be in the list before anything can be removed from that.
    flush_ready()
    drop_stale_entries()
  end
end

-- Two processes that were restored from one snapshot generate the same ids. This makes another in
-- place of a generated one that is taken.
local function unused_id(taken_id)
  local id = taken_id
  repeat
    id = string.sub(redis.sha1hex(id .. whole(now_micros)), 1, 14)
  until redis.call('HEXISTS', key.jobs, id) == 0
  return id
end

-- Takes an id that the caller generated.
local function unused_id_like(id)
  return redis.call('HEXISTS', key.jobs, id) == 0 and id or unused_id(id)
end
