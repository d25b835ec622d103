-- Reads a job's record.
-- include layout

local function is_plain(record)
  return string.byte(record, FLAGS_AT) == PLAIN
end

local function parse(record)
  local enqueued, flags = struct.unpack('>I6B', record)
  if flags == PLAIN then
    return { enqueued = enqueued, priority = 0, size = #record - 7 }
  end
  local priority, due, expiry, size, _, group, tenant_at = struct.unpack('>i2I6I6I4I4I2c0', record, 8)
  local tenant = bit.band(flags, HAS_TENANT) > 0 and struct.unpack('>I2c0', record, tenant_at) or nil
  return {
    enqueued = enqueued,
    priority = priority,
    size = size,
    front = bit.band(flags, FRONT) > 0,
    -- The enqueue time is rounded down, so one more millisecond keeps a job from running early.
    due = bit.band(flags, AFTER_DELAY) > 0 and enqueued + due + 1 or bit.band(flags, AT_TIME) > 0 and due or nil,
    expires = expiry > 0 and enqueued + expiry or nil,
    tenant = tenant,
    -- Each tenant has its own groups, so that one that is held back holds up no other.
    group = group ~= '' and (tenant and tenant .. '\2' .. group or group) or nil,
  }
end

local function load_job(id)
  local record = redis.call('HGET', key.jobs, id)
  return record and parse(record)
end

local function load_jobs(ids)
  local jobs = #ids > 0 and redis.call('HMGET', key.jobs, unpack(ids)) or {}
  for i, record in ipairs(jobs) do
    jobs[i] = parse(record)
  end
  return jobs
end
