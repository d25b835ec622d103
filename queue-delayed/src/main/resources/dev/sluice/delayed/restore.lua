#!lua
-- Stores exported tasks.
-- Arguments: call; for each task its state, payload, start or empty, failures, lost leases, error,
--   stack trace, time of the failure
-- Result: how many were new
-- include receipts
-- include flight

local call = next_call()
require_registered()
local receipt = recall(call)
if receipt then
  return receipt
end

local function is_due(start)
  return tonumber(start) <= tonumber(from_now(0))
end

-- Adds an entry that counts as read, and is delivered anew at its start. None may be unread.
local function add_again(payload, start, past)
  local id = add_ready(payload, start)
  if read_group() then
    redis.call('XGROUP', 'SETID', key.ready, group, id)
  else
    redis.call('HSET', key.meta, 'read-to', id)
  end
  redis.call('ZADD', key.again, whole(is_due(start) and 0 or math.ceil(start / 1000000)), sortable(id))
  redis.call('HSET', key.tries, id, cmsgpack.pack(past))
end

-- An export can have a payload twice: dispatched, and waiting anew. Only one can wait, so the
-- earlier is dispatched again if it is due. Returns whether both are kept.
local function keep_both(task)
  local rank = redis.call('ZRANK', key.waiting, task.payload)
  local other = gather_waiting(rank, 1)[1]
  local is_earlier = tonumber(task.start) < tonumber(other.start)
  local earlier = is_earlier and task or other
  if task.stamped or tonumber(task.start) == tonumber(other.start) or not is_due(earlier.start) then
    return false
  end
  add_ready(task.payload, earlier.start)
  wake()
  if not is_earlier then
    task.replace = true
    put_waiting({ task })
  end
  return true
end

local waiting, added, unread = {}, 0, has_unread()
while has_next() do
  local state, payload, given = next_text(), next_text(), next_text()
  local past = { next_number(), next_number(), next_text(), next_text(), next_number() }
  local start, has_past = given == '' and stamp(0) or given, past[1] + past[2] > 0
  if state == 'DEAD' then
    add_dead(payload, start, past)
    added = added + 1
  elseif has_past and (not unread or is_due(start)) then
    if unread then
      redis.call('HSET', key.tries, add_ready(payload, start), cmsgpack.pack(past))
    else
      add_again(payload, start, past)
    end
    added = added + 1
    wake()
  else
    waiting[#waiting + 1] = { payload = payload, start = start, stamped = given == '' }
  end
end
if #waiting > 0 then
  added = added + mark_new(waiting)
  put_waiting(waiting)
  for _, task in ipairs(waiting) do
    added = added + (not task.new and keep_both(task) and 1 or 0)
  end
end
add_to_total('pushed', added)
return remember(call, added)
