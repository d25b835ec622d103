#!lua flags=no-writes
-- Lists the items of one state.
-- Arguments: state, position or empty, most items, where to cut payloads, whether dead ones come newest first
-- Result: items, each as member (cut), payload size, target, { lost leases, error, stack trace,
--   time of the failure }, ticket or stream id or empty, lease end; the next position, or nil
-- A position is a stream id to go on after, or a score and how many that have it to skip.
-- include arguments
-- include admin-tries
-- include flight

local state, position, limit, cut = next_text(), next_text(), next_number(), next_number()
local newest_first = next_flag()
local items = {}

local function list(member, target, locator, lease_end, tries)
  items[#items + 1] = {
    member:sub(1, math.min(#member, HEADER_BYTES + cut)),
    #member - HEADER_BYTES,
    whole(target),
    { unpack(describe_tries(tries or tries_of(id_of(member))), 2) },
    locator,
    lease_end,
  }
end

-- Lists from the position, within the ranks from `rank` up to `stop`.
local function scan_set(set, rank, stop, member_of, describe)
  local score, skip = position:match('(%d+)/(%d+)')
  if score then
    local before = redis.call('ZCOUNT', set, '-inf', '(' .. score)
    rank = math.max(rank, before + math.min(skip, redis.call('ZCOUNT', set, score, score)))
  end
  local rows = read_bounded(math.min(limit, stop - rank), function(done, count)
    local from, found = rank + #done, {}
    local flat = redis.call('ZRANGE', set, whole(from), whole(from + count - 1), 'WITHSCORES')
    for i = 1, #flat, 2 do
      local member = member_of and member_of(flat[i]) or flat[i]
      found[#found + 1] = { name = flat[i], score = tonumber(flat[i + 1]), member = member }
    end
    return found
  end, function(row)
    return #row.member
  end)
  for _, row in ipairs(rows) do
    describe(row)
  end
  rank = rank + #rows
  if rank < stop then
    score = whole(redis.call('ZRANGE', set, whole(rank), whole(rank), 'WITHSCORES')[2])
    return score .. '/' .. whole(rank - redis.call('ZCOUNT', set, '-inf', '(' .. score))
  end
end

local function scan_waiting(rank, stop)
  return scan_set(key.items, rank, stop, nil, function(row)
    list(row.member, row.score, '', 0)
  end)
end

local function scan_held()
  local function member_of(ticket)
    return redis.call('HGET', key.held, ticket)
  end
  return scan_set(key.leases, 0, redis.call('ZCARD', key.leases), member_of, function(row)
    list(row.member, ticket_target(row.name), row.name, row.score)
  end)
end

local function scan_dead()
  local function read_after(done, count)
    local after = #done > 0 and done[#done][1] or position
    if newest_first then
      return redis.call('XREVRANGE', key.dead, after == '' and '+' or '(' .. after, '-', 'COUNT', count)
    end
    return redis.call('XRANGE', key.dead, after == '' and '-' or '(' .. after, '+', 'COUNT', count)
  end
  local entries = read_bounded(limit, read_after, function(entry)
    return #entry[2][2]
  end)
  for _, entry in ipairs(entries) do
    local fields = entry[2]
    list(fields[2], fields[4], entry[1], 0, tries_of_dead(row_of(entry)))
  end
  return #read_after(entries, 1) > 0 and entries[#entries][1]
end

local following
if state == 'READY' then
  following = scan_waiting(0, count_processable())
elseif state == 'DELAYED' then
  following = scan_waiting(count_processable(), redis.call('ZCARD', key.items))
elseif state == 'IN_FLIGHT' then
  following = scan_held()
else
  following = scan_dead()
end
return { items, following or false }
