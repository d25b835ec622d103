#!lua
-- Stores exported tasks.
-- Arguments: call, the tasks' tries; for each task its state, payload, and start or empty
-- Result: how many were new
-- include once
-- include admin-tries
-- include flight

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
  redis.call('HSET', key.tries, id, pack_tries(past))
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

return run_once(function()
  local waiting, added, unread = {}, 0, has_unread()
  local tries_of_nth, nth = imported_tries(next_text(), count_items_with_tries()), 0
  while has_next() do
    local state, payload, given = next_text(), next_text(), next_text()
    nth = nth + 1
    local past = tries_of_nth(nth)
    local start, has_past = given == '' and stamp(0) or given, past.failures + past.lost > 0
    if state == 'DEAD' then
      add_dead(payload, start, past)
      added = added + 1
    elseif has_past and (not unread or is_due(start)) then
      if unread then
        redis.call('HSET', key.tries, add_ready(payload, start), pack_tries(past))
      else
        add_again(payload, start, past)
      end
      added = added + 1
      wake()
    else
      release_trace(past.trace)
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
  return added
end)
