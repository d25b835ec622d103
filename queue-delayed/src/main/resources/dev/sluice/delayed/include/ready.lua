-- The ready stream and its consumer group. An entry stays there until it is acknowledged or dead:
-- unread; or pending, and so in flight; or named in the sorted set again, to be delivered anew.
-- include waiting

local group = redis.call('HGET', key.meta, 'consumer-group')

-- The group's number of pending entries and its last delivered id, or nil if it does not exist.
-- An import that came before the group has left the id to start from in the meta field read-to.
local function read_group()
  if group and redis.call('EXISTS', key.ready) == 1 then
    for _, info in ipairs(redis.call('XINFO', 'GROUPS', key.ready)) do
      if info[2] == group then
        return info[6], info[8]
      end
    end
  end
  return nil, redis.call('HGET', key.meta, 'read-to') or nil
end

-- Creates the group if need be. An empty name takes the queue's group, whichever that is.
local function join_group(name)
  if not group then
    group = name == '' and 'sluice' or name
    redis.call('HSET', key.meta, 'consumer-group', group)
  elseif name ~= '' and name ~= group then
    refuse('CONFLICT', 'The queue is read by the consumer group "' .. group .. '", not "' .. name
      .. '": name that group, or none')
  end
  local pending, last = read_group()
  if not pending then
    redis.call('XGROUP', 'CREATE', key.ready, group, last or '0', 'MKSTREAM')
    redis.call('HDEL', key.meta, 'read-to')
  end
end

local function has_unread()
  local _, last = read_group()
  return #redis.call('XRANGE', key.ready, '(' .. (last or '0-0'), '+', 'COUNT', 1) > 0
end

local function add_ready(payload, start)
  return redis.call('XADD', key.ready, '*', 'payload', payload, 'start_at', start)
end

local function task_of(entry)
  return { id = entry[1], payload = entry[2][2], start = entry[2][4] }
end

local function read_entry(stream, id)
  local entry = redis.call('XRANGE', stream, id, id)[1]
  return entry and task_of(entry)
end

-- An entry's id, padded so that ids sort as text. Redis reads this form too.
local function sortable(id)
  return string.format('%015.0f-%09.0f', id:match('(%d+)-(%d+)'))
end

local function unpadded(id)
  return (id:gsub('0*(%d+)', '%1'))
end

-- Moves due tasks from waiting to ready, and returns them with their ids.
local function dispatch(limit)
  local tasks = gather_waiting(0, math.min(limit, count_due()))
  for _, task in ipairs(tasks) do
    task.id = add_ready(task.payload, task.start)
  end
  if #tasks > 0 then
    redis.call('ZREMRANGEBYRANK', key.waiting, 0, #tasks - 1)
    if tasks[1].digest then
      redis.call('HDEL', key.exact_starts, unpack(column(tasks, 'digest')))
    end
  end
  return tasks
end
