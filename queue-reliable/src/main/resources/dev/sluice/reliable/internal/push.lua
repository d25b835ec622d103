#!lua
-- Stores the jobs whose ids are free, or none if they would not fit the maximum depth or one could
-- never run. An expired job gives up its id, and a generated id that is taken is replaced.
-- Keys: meta, receipts, and those of every state
-- Arguments: call, queue name, how many jobs will follow, a 1 for each id that the caller chose and
--   a 0 for each generated one (empty if all are generated), ids, their records without the time,
--   then { index, rest of the payload }... for those that have a rest
-- Result: { the indexes, from 0, of the duplicates; { index, id } for each id that was replaced }
-- include once
-- include parsing
-- include ready

local name, following, chosen_flags = next_text(), next_number(), next_text()
local ids, bodies = next_list(), next_list()

-- Changes nothing in Redis. Returns { is_duplicate (by position), duplicates, replaced, expired }.
local function check_ids()
  local found = { is_duplicate = {}, duplicates = {}, replaced = {}, expired = {} }
  local stored, seen, has_chosen = redis.call('HMGET', key.jobs, unpack(ids)), {}, chosen_flags ~= ''
  local taken = {}
  for i = 1, #ids do
    if stored[i] or has_chosen and seen[ids[i]] then
      taken[#taken + 1] = i
    end
    if has_chosen and not seen[ids[i]] then
      seen[ids[i]] = i
    end
  end
  if #taken > 0 then
    -- include here: ids
    for _, i in ipairs(taken) do
      local id = ids[i]
      local is_chosen = string.sub(chosen_flags, i, i) == '1'
      local state = is_chosen and seen[id] == i and state_if_expired(id, stored[i])
      if not is_chosen then
        ids[i] = unused_id(id)
        table.insert(found.replaced, { i - 1, ids[i] })
      elseif state then
        table.insert(found.expired, { id = id, state = state })
      else
        found.is_duplicate[i] = true
        table.insert(found.duplicates, i - 1)
      end
    end
  end
  return found
end

local function require_room(count, leaving)
  local max_depth = tonumber(redis.call('HGET', key.meta, 'max-depth'))
  if not max_depth or count == 0 then
    return
  end
  -- include here: depth
  local depth = count_ready() + redis.call('ZCARD', key.delayed) - leaving
  if depth + count + following > max_depth then
    refuse('FULL', string.format('Queue "%s" is full: %.0f jobs wait, its limit is %.0f, and %.0f more were pushed',
      name, depth, max_depth, count + following))
  end
end

return run_once(function()
  local found = check_ids()
  local is_duplicate, count = found.is_duplicate, #ids - #found.duplicates
  require_room(count, #found.expired)

  local stamp, fields, filled, with_options, byte_of = struct.pack('>I6', now), {}, 0, {}, string.byte
  for i = 1, #ids do
    if not is_duplicate[i] then
      local record = stamp .. bodies[i]
      fields[filled + 1], fields[filled + 2], filled = ids[i], record, filled + 2
      if byte_of(record, FLAGS_AT) ~= PLAIN then
        local job = parse(record)
        if job.expires and job.due and job.due > job.expires then
          refuse('INVALID', string.format(
            'The job could never run: its expiry counts from the push, and %.0f ms is not beyond its due time in %.0f ms',
            job.expires - now, job.due - now))
        end
        with_options[i] = job
      end
    end
  end

  if #found.expired > 0 then
    -- include here: ids
    drop_expired(found.expired)
  end
  local admit_job
  if next(with_options) then
    -- include here: placing
    admit_job = admit
  end
  for i = 1, #ids do
    if with_options[i] then
      admit_job(ids[i], with_options[i])
    elseif not is_duplicate[i] then
      put_last(ids[i], 0)
    end
  end
  call_with('HSET', key.jobs, fields)
  while has_next() do
    local i, rest = next_number() + 1, next_text()
    if not is_duplicate[i] then
      redis.call('HSET', key.overflow, ids[i], rest)
    end
  end

  add_to_total('pushed', count)
  flush_and_wake()
  return { found.duplicates, found.replaced }
end)
