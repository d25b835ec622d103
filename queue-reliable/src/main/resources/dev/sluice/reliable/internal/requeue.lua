#!lua flags=allow-oom
-- Makes jobs ready, each only if it is still as it was seen.
-- Keys: those of every state
-- Arguments: call, state, then id and token for each job
-- Result: how many were changed
-- include once
-- include returning
-- include due-time
-- include ending
-- include placing
-- include record
-- include state
-- include tracking/marks

local state = next_text()

-- Otherwise the job would wait for its old time again, after its group or after an import.
local function make_due_now(id)
  redis.call('HSET', key.jobs, id, with_due_time(redis.call('HGET', key.jobs, id), now))
end

-- Whoever requeues a dead job wants it run, however long it has lain there.
local function remove_expiry(id)
  local record = redis.call('HGET', key.jobs, id)
  redis.call('HSET', key.jobs, id, record:sub(1, 15) .. struct.pack('>I6', 0) .. record:sub(22))
end

return run_once(function()
  local changed, tokens, wanted = 0, {}, {}
  while has_next() do
    local id, token = next_text(), next_text()
    if is_still(id, state, token) then
      local job = load_job(id)
      if job.due and job.due > now then
        make_due_now(id)
      end
      if state == 'DELAYED' then
        redis.call('ZREM', key.delayed, id)
        put_last(id, job.priority, job.tenant)
        changed = changed + 1
      elseif state == 'DEAD' then
        redis.call('ZREM', key.dead, id)
        remove_tries({ id })
        if job.expires then
          remove_expiry(id)
        end
        job.due, job.front = nil, false
        admit(id, job)
        changed = changed + 1
      elseif state == 'IN_FLIGHT' then
        if not wanted[token] then
          tokens[#tokens + 1], wanted[token] = token, {}
        end
        wanted[token][id] = true
      end
    end
  end

  -- Jobs in flight go back in the order that they were claimed.
  local back = {}
  sort_oldest_first(tokens)
  for _, token in ipairs(tokens) do
    local ids = {}
    for _, id in ipairs(cmsgpack.unpack(redis.call('HGET', key.claims, token .. ':ids'))) do
      if wanted[token][id] then
        ids[#ids + 1], back[#back + 1] = id, id
      end
    end
    let_go(token, ids)
  end
  put_back(end_marked_jobs(back))

  flush_and_wake()
  return changed + #back
end)
