-- Hands entries to a consumer. A request is { consumer, token, limit, lease, takes_suspect,
-- suspect_from }.
-- include variadic
-- include flight

local function add_tries(tasks)
  if #tasks > 0 and redis.call('EXISTS', key.tries) == 1 then
    for i, packed in ipairs(redis.call('HMGET', key.tries, unpack(column(tasks, 'id')))) do
      tasks[i].past = packed and cmsgpack.unpack(packed)
    end
  end
  return tasks
end

-- Consumer ids differ from run to run, so each newcomer clears away some that are long gone.
local function enter_group(consumer)
  if redis.call('XGROUP', 'CREATECONSUMER', key.ready, group, consumer) == 1 then
    for _, info in ipairs(redis.call('XINFO', 'CONSUMERS', key.ready, group)) do
      if info[4] == 0 and info[6] > 3600000 then
        redis.call('XGROUP', 'DELCONSUMER', key.ready, group, info[2])
      end
    end
  end
end

-- A suspect goes alone. Returns the tasks, and whether a suspect keeps this consumer from any.
local function take_again(request, members)
  local tasks, bytes = {}, 0
  for _, member in ipairs(members) do
    local id = unpadded(member)
    local suspect = tries_of(id)[2] >= request.suspect_from
    if suspect and (#tasks > 0 or not request.takes_suspect) then
      return tasks, #tasks == 0
    end
    redis.call('ZREM', key.again, member)
    local entry = redis.call('XCLAIM', key.ready, group, request.consumer, 0, id, 'FORCE')[1]
    if entry then
      tasks[#tasks + 1] = task_of(entry)
      bytes = bytes + #tasks[#tasks].payload
    else
      remove_entries({ id })
    end
    if suspect or bytes >= MAX_BYTES then
      break
    end
  end
  return tasks, false
end

local function read_as(consumer, count)
  local reply = redis.call('XREADGROUP', 'GROUP', group, consumer, 'COUNT', count, 'STREAMS', key.ready, '>')
  return reply and reply[1][2] or {}
end

local function take_unread(request)
  local tasks, _, excess = gather(request.limit, function(count)
    local entries = read_as(request.consumer, count)
    for i, entry in ipairs(entries) do
      entries[i] = task_of(entry)
    end
    return entries
  end)
  for _, task in ipairs(excess) do
    deliver_again(task.id, 0)
  end
  return tasks
end

-- Only what is claimed leaves the waiting set, so the rest can still be replaced or cancelled.
local function take_due(request)
  local tasks = dispatch(request.limit)
  if #tasks > 0 then
    read_as(request.consumer, #tasks)
  end
  return tasks
end

local function lease_out(request, tasks)
  local leases, holders, lease_end = {}, {}, whole(now + request.lease)
  for i, task in ipairs(tasks) do
    leases[2 * i - 1], leases[2 * i] = lease_end, task.id
    holders[2 * i - 1], holders[2 * i] = task.id, request.token
  end
  add_batch(key.leases, leases)
  set_batch(key.holders, holders)
  return add_tries(tasks)
end

-- Unread input may yet move a waiting task, so those stay until it is all absorbed.
local function claim(request, absorbed)
  enter_group(request.consumer)
  local tasks, barred = {}, false
  local again = redis.call('ZRANGE', key.again, '-inf', whole(now), 'BYSCORE', 'LIMIT', 0, request.limit)
  if #again > 0 then
    tasks, barred = take_again(request, again)
  elseif has_unread() then
    tasks = take_unread(request)
  elseif absorbed then
    tasks = take_due(request)
  end
  return lease_out(request, tasks), barred
end

-- What a call claimed the first time, as far as it still holds that.
local function claim_as_before(request, ids)
  local tasks = {}
  for _, id in ipairs(ids) do
    if redis.call('HGET', key.holders, id) == request.token then
      tasks[#tasks + 1] = read_entry(key.ready, id)
    end
  end
  return lease_out(request, tasks)
end
