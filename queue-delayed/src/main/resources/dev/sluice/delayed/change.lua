#!lua flags=allow-oom
-- Requeues or deletes tasks that are still where they were listed.
-- Arguments: call, group, requeue (else delete); for each task its place, its locator,
--   and its payload if it is in the waiting set
-- Result: how many it changed
-- include once
-- include flight

local group_name, requeue = next_text(), next_flag()

local function change_waiting(locator, payload)
  if tonumber(redis.call('ZSCORE', key.waiting, payload)) ~= tonumber(locator:match('[^/]+')) then
    return false
  elseif requeue then
    put_waiting({ { payload = payload, start = stamp(0), stamped = true, replace = true } })
  else
    remove_waiting(payload)
  end
  return true
end

local function change_dead(id)
  local task = read_dead(id)
  if not task then
    return false
  elseif requeue then
    add_ready(task.payload, task.start)
    wake()
  end
  remove_dead({ task })
  return true
end

local function is_still_in(place, id, token)
  if place == 'PENDING' then
    return (redis.call('HGET', key.holders, id) or '') == token
      and #redis.call('XPENDING', key.ready, group, id, id, 1) == 1
  elseif place == 'UNREAD' then
    local _, last = read_group()
    return sortable(id) > sortable(last) and read_entry(key.ready, id)
  end
  return redis.call('ZSCORE', key.again, sortable(id))
end

local function change_entry(place, locator)
  local id, token = locator:match('([^/]+)/?(.*)')
  if not is_still_in(place, id, token) then
    return false
  elseif requeue then
    deliver_again(id, place == 'PENDING' and 0 or now)
  else
    redis.call('ZREM', key.again, sortable(id))
    discard_entries({ id })
  end
  return true
end

return run_once(function()
  local changed = 0
  while has_next() do
    local place, locator, payload = next_text(), next_text(), next_text()
    local done
    if place == 'DUE' or place == 'WAITING' then
      done = change_waiting(locator, payload)
    else
      join_group(group_name)
      if place == 'DEAD' then
        done = change_dead(locator)
      else
        done = change_entry(place, locator)
      end
    end
    changed = changed + (done and 1 or 0)
  end
  return changed
end)
