-- A job in flight can be marked as cancelled, or have a next run waiting for its id. If it then
-- leaves its claim in any way but an acknowledgement, it ends instead of going back.
-- key.cancels has, by id, the token of a cancelled job's claim and the time of that claim.
-- include ending

-- Takes jobs that have just left their claims, and returns those that go on.
local function end_marked_jobs(ids)
  if stored_format < 2 or #ids == 0 or redis.call('EXISTS', key.cancels, key.debounces) == 0 then
    return ids
  end
  local marks = redis.call('HMGET', key.cancels, unpack(ids))
  local cancelled, runs, superseded, others = {}, {}, {}, {}
  for i, id in ipairs(ids) do
    if marks[i] then
      cancelled[#cancelled + 1], runs[id] = id, { started = select(2, cmsgpack.unpack(marks[i])) }
    elseif redis.call('HSTRLEN', key.debounces, id) > FIRST_PUSH_BYTES then
      superseded[#superseded + 1] = id
    else
      others[#others + 1] = id
    end
  end
  end_jobs('cancelled', cancelled, nil, runs)
  end_jobs('superseded', superseded)
  return others
end
