-- Chooses the jobs of a new claim, and describes them for the answer.
-- include exchanging
-- include suspects
-- include claims
-- include ending

-- Reads the tries of those of the ids that have any into a table, by id.
local function read_tries_into(tries, ids)
  for i, packed in ipairs(#ids > 0 and redis.call('HMGET', key.tries, unpack(ids)) or {}) do
    if packed then
      tries[ids[i]] = parse_tries(packed)
    end
  end
end

-- Removes up to limit ready ids in the order of service, and leaves the suspects that can't be taken.
-- Returns the ids, and whether nothing else is ready.
local function pop_past_suspects(limit, tries, has_stale_entries)
  local function from_ranked(name, first, length, wanted)
    if length == 0 then
      return {}, true
    end
    local line = { name = name, length = length }
    function line.read(position, count)
      local ids = redis.call('ZRANGE', key.ranked, whole(first + position), whole(first + position + count - 1))
      read_tries_into(tries, ids)
      return ids
    end
    function line.inspect(id)
      return tries[id] and tries[id].lost or 0, 0
    end
    local choice = choose_past_suspects(request, line, wanted)
    call_with('ZREM', key.ranked, choice.entries)
    return choice.entries, choice.reached_end
  end

  -- The list can't be read from its middle. So a few suspects go back to its head, and many move ahead of it.
  local function from_list(wanted)
    local ids, passed, excess, popped = {}, {}, {}, nil
    repeat
      popped = pop_list(math.max(wanted - #ids, #passed), has_stale_entries)
      read_tries_into(tries, popped)
      for _, id in ipairs(popped) do
        local into = #ids == wanted and excess or (not tries[id] or may_take(request, tries[id].lost)) and ids or passed
        into[#into + 1] = id
      end
    until #ids == wanted or #popped == 0 or #passed >= MAX_ITEMS
    local has_looked_at_all = #ids < wanted and redis.call('EXISTS', key.ready) == 0
    unpop_list(excess)
    if #passed < FEW_SUSPECTS then
      unpop_list(passed)
    else
      for i = #passed, 1, -1 do
        rank_first(passed[i], 0)
      end
      flush_ready()
    end
    return ids, has_looked_at_all
  end

  local ids, reached_end = from_ranked('ahead', 0, redis.call('ZCOUNT', key.ranked, '-inf', '(0'), limit)
  if not reached_end or #ids == limit then
    return ids, false
  end
  local listed, list_ended = from_list(limit - #ids)
  ids = joined(ids, listed)
  if not list_ended then
    return ids, false
  end
  local ahead = redis.call('ZCOUNT', key.ranked, '-inf', '(0')
  local behind, is_all = from_ranked('behind', ahead, redis.call('ZCARD', key.ranked) - ahead, limit - #ids)
  return joined(ids, behind), is_all
end

-- Takes up to limit ready jobs, within the byte limit, and drops the expired ones among them.
-- Returns { ids, records, tries (by id, or nil if no job has any), only_suspects_left }.
local function choose(limit, has_stale_entries)
  local ids, tries, only_suspects_left
  if has_only_plain_jobs then
    ids = pop_list(limit, has_stale_entries)
  elseif redis.call('EXISTS', key.tries) == 0 then
    ids = pop_ready(limit, has_stale_entries)
  else
    tries = {}
    ids, only_suspects_left = pop_past_suspects(limit, tries, has_stale_entries)
  end
  local popped = #ids
  local records = popped > 0 and redis.call('HMGET', key.jobs, unpack(ids)) or {}

  -- The chosen jobs move up within these lists, which spares building new ones.
  local count, seen, bytes, expired, byte_of = 0, 0, 0, {}, string.byte
  while seen < popped and bytes < MAX_BYTES do
    seen = seen + 1
    local record = records[seen]
    local job = byte_of(record, FLAGS_AT) ~= PLAIN and parse(record)
    if job and job.expires and job.expires < now then
      expired[#expired + 1] = ids[seen]
    else
      count, bytes = count + 1, bytes + (job and job.size or #record)
      if count < seen then
        ids[count], records[count] = ids[seen], record
      end
    end
  end
  if count == popped then
    return { ids = ids, records = records, tries = tries, only_suspects_left = only_suspects_left }
  end
  end_jobs('expired', expired)
  put_back({ unpack(ids, seen + 1) })
  flush_ready()
  return { ids = { unpack(ids, 1, count) }, records = { unpack(records, 1, count) }, tries = tries }
end

local function describe_pasts(ids, tries)
  local pasts = {}
  for i = 1, tries and next(tries) and #ids or 0 do
    if tries[ids[i]] then
      pasts[#pasts + 1] = describe_past(i, tries[ids[i]])
    end
  end
  return #pasts > 0 and pasts
end

local function claim_again(tokens)
  local holders, ids, tries = {}, {}, {}
  for _, token in ipairs(tokens) do
    redis.call('ZADD', key.leases, 'XX', 'GT', whole(request.lease_end), token)
    for _, id in ipairs(held_by(token)) do
      holders[#ids + 1], ids[#ids + 1] = token, id
    end
  end
  read_tries_into(tries, ids)
  return #ids > 0 and { holders, ids, redis.call('HMGET', key.jobs, unpack(ids)) }, describe_pasts(ids, tries)
end
