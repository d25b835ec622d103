-- Where a job goes when it enters the queue, and how its group goes on.
--
-- Of a group, only the job that key.groups names is ready, delayed or in flight. The others wait in
-- key.backlog, as "group NUL place id" in text order, and key.places has each one's place.
-- include ready
-- include parsing
-- include timeline
local PLACE_DIGITS, MIDDLE_PLACE = 13, 2 ^ 42

local function delay_until(millis, id)
  add_at(key.delayed, millis, id)
  if millis < earliest_delayed then
    earliest_delayed = millis
    earlier_due = earlier_due or redis.call('ZRANK', key.delayed, id) == 0
  end
end

local function start(id, job, front)
  if job.due and job.due > now then
    delay_until(job.due, id)
  elseif front then
    put_first(id, job.priority, job.tenant)
  else
    put_last(id, job.priority, job.tenant)
  end
end

local function admit(id, job)
  if job.tenant then
    -- include here: tracking/format
    raise_format()
    local tenant = changed_tenant(job.tenant)
    tenant.jobs = tenant.jobs + 1
  end
  if not job.group or redis.call('HSETNX', key.groups, job.group, id) == 1 then
    return start(id, job, job.front)
  end
  local place = string.format('%013.0f', MIDDLE_PLACE + next_sequence() * (job.front and -1 or 1))
  redis.call('ZADD', key.backlog, '0', job.group .. '\0' .. place .. id)
  redis.call('HSET', key.places, id, place)
end

-- Stores a new job's data. The rest is what its record has no room for.
local function store(id, record, rest)
  redis.call('HSET', key.jobs, id, record)
  if rest ~= '' then
    redis.call('HSET', key.overflow, id, rest)
  end
end

-- Starts each group's next job. It joins the back of the queue, so a big group starves no other.
local function release_groups(groups)
  local members, ids, heads, emptied = {}, {}, {}, {}
  for _, group in ipairs(groups) do
    local member = redis.call('ZRANGE', key.backlog, '[' .. group .. '\0', '(' .. group .. '\1', 'BYLEX', 'LIMIT', '0', '1')[1]
    if member then
      members[#members + 1], ids[#ids + 1] = member, string.sub(member, #group + PLACE_DIGITS + 2)
      append(heads, group, ids[#ids])
    else
      emptied[#emptied + 1] = group
    end
  end
  call_with('ZREM', key.backlog, members)
  call_with('HDEL', key.places, ids)
  call_with('HSET', key.groups, heads)
  call_with('HDEL', key.groups, emptied)
  for i, job in ipairs(load_jobs(ids)) do
    start(ids[i], job, false)
  end
end

-- The groups whose current jobs are among these.
local function groups_led_by(ids)
  local groups = {}
  for i, job in ipairs(redis.call('EXISTS', key.groups) == 1 and load_jobs(ids) or {}) do
    if job.group and redis.call('HGET', key.groups, job.group) == ids[i] then
      groups[#groups + 1] = job.group
    end
  end
  return groups
end
