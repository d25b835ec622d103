-- Takes ready jobs in the order of service, where some may be suspects.
-- include popping
-- include exchange/read-tries
-- include ready
-- include suspects

-- Returns ids that this script has popped to the head of the list, in this order.
local function unpop_list(ids)
  if #ids == 0 then
    return
  end
  local reversed = {}
  for i = 1, #ids do
    reversed[i] = ids[#ids + 1 - i]
  end
  call_with('LPUSH', key.ready, reversed)
  advance(-#ids, 0)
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
      flush_jobs_of_no_tenant()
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
