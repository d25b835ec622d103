-- Hands entries to the consumer of an exchange's request.
-- include variadic
-- include suspects
-- include flight

local function add_tries(tasks)
  if #tasks > 0 and redis.call('EXISTS', key.tries) == 1 then
    for i, packed in ipairs(redis.call('HMGET', key.tries, unpack(column(tasks, 'id')))) do
      tasks[i].tries = packed and parse_tries(packed)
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

-- Takes entries that are due to be delivered anew. Returns them, and whether only suspects are left of those.
local function take_again(request)
  local line = { name = 'again', length = redis.call('ZCOUNT', key.again, '-inf', whole(now)) }
  function line.read(position, count)
    local rows = redis.call('ZRANGE', key.again, whole(position), whole(position + count - 1))
    for i, member in ipairs(rows) do
      rows[i] = { id = unpadded(member), member = member }
    end
    return add_tries(rows)
  end
  function line.inspect(row)
    return row.tries and row.tries.lost or 0, 0
  end
  function line.name_of(row)
    return row.id
  end

  local choice, tasks, bytes = choose_past_suspects(request, line, request.max_items), {}, 0
  for _, row in ipairs(choice.entries) do
    if bytes >= MAX_BYTES then
      return tasks, false
    end
    redis.call('ZREM', key.again, row.member)
    local entry = redis.call('XCLAIM', key.ready, group, request.consumer, 0, row.id, 'FORCE')[1]
    if entry then
      local task = task_of(entry)
      task.tries, tasks[#tasks + 1], bytes = row.tries, task, bytes + #task.payload
    else
      discard_entries({ row.id })
    end
  end
  return tasks, choice.reached_end
end

local function read_as(consumer, count)
  local reply = redis.call('XREADGROUP', 'GROUP', group, consumer, 'COUNT', count, 'STREAMS', key.ready, '>')
  return reply and reply[1][2] or {}
end

local function take_unread(request)
  local read, _, excess = gather(request.max_items, function(count)
    local entries = read_as(request.consumer, count)
    for i, entry in ipairs(entries) do
      entries[i] = task_of(entry)
    end
    return entries
  end)
  local tasks = {}
  -- An import can have put a suspect here.
  for _, task in ipairs(add_tries(read)) do
    table.insert((not task.tries or may_take(request, task.tries.lost)) and tasks or excess, task)
  end
  for _, task in ipairs(excess) do
    deliver_again(task.id, 0)
  end
  return tasks, #excess == 0
end

-- Only what is claimed leaves the waiting set, so the rest can still be replaced or cancelled.
local function take_due(request)
  local tasks = dispatch(request.max_items)
  if #tasks > 0 then
    read_as(request.consumer, #tasks)
  end
  return tasks
end

local function lease_out(request, tasks)
  local leases, holders, lease_end = {}, {}, whole(request.lease_end)
  for i, task in ipairs(tasks) do
    leases[2 * i - 1], leases[2 * i] = lease_end, task.id
    holders[2 * i - 1], holders[2 * i] = task.id, request.token
  end
  add_batch(key.leases, leases)
  set_batch(key.holders, holders)
  return tasks
end

-- Returns the tasks of a new claim, and whether only suspects are left of those to be delivered anew.
local function take_tasks(request, absorbed)
  enter_group(request.consumer)
  local tasks, only_suspects_left = take_again(request)
  if #tasks > 0 or not only_suspects_left then
    return tasks, only_suspects_left
  elseif has_unread() then
    return take_unread(request)
  end
  -- Unread input may yet move a waiting task, so those stay until it is all absorbed.
  return absorbed and take_due(request) or {}, true
end

-- What a call claimed the first time, as far as it still holds that.
local function still_held(request, ids)
  local tasks = {}
  for _, id in ipairs(ids) do
    if redis.call('HGET', key.holders, id) == request.token then
      tasks[#tasks + 1] = read_entry(key.ready, id)
    end
  end
  return add_tries(tasks)
end
