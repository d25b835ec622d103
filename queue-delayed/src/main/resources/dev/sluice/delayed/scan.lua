#!lua flags=no-writes
-- Lists the tasks in one place.
-- Arguments: place (see Place), position or empty, most tasks, where to cut payloads,
--   whether dead tasks come newest first
-- Result: tasks, each as SHA-1, payload, size, start, locator, tries or nil, hold or nil;
--   the next position, or nil
-- A position is an id to go on after, or in a sorted set a score and how many that have it to skip.
-- include arguments
-- include admin-tries
-- include flight
-- include holds

local place, position, limit, cut = next_text(), next_text(), next_number(), next_number()
local newest_first = next_flag()

local function position_at(set, rank, score)
  score = score or redis.call('ZRANGE', set, whole(rank), whole(rank), 'WITHSCORES')[2]
  return score .. '/' .. whole(rank - redis.call('ZCOUNT', set, '-inf', '(' .. score))
end

-- Reads a page from the first `due` members of a set, or from those after them.
local function scan_set(set, due, wants_due, read_from)
  local rank, stop = wants_due and 0 or due, wants_due and due or redis.call('ZCARD', set)
  local score, skip = position:match('(.+)/(%d+)')
  if score then
    local before = redis.call('ZCOUNT', set, '-inf', '(' .. score)
    rank = math.max(rank, before + math.min(skip, redis.call('ZCOUNT', set, score, score)))
  end
  local rows = read_from(rank, math.min(limit, stop - rank))
  return rows, rank + #rows < stop and position_at(set, rank + #rows)
end

local function read_waiting(rank, count)
  local rows = gather_waiting(rank, count)
  for i, row in ipairs(rows) do
    row.locator = position_at(key.waiting, rank + i - 1, row.score)
  end
  return rows
end

-- Fills in payloads and starts, as far as the bytes allow.
local function with_entries(rows)
  return gather(#rows, function(count, done)
    local found = { unpack(rows, #done + 1, #done + count) }
    for _, row in ipairs(found) do
      local task = read_entry(key.ready, row.id) or { payload = '', start = '0' }
      row.payload, row.start = task.payload, row.start or task.start
    end
    return found
  end)
end

local function read_again(rank, count)
  local rows = {}
  if count > 0 then
    local flat = redis.call('ZRANGE', key.again, whole(rank), whole(rank + count - 1), 'WITHSCORES')
    for i = 1, #flat, 2 do
      local later = tonumber(flat[i + 1]) > now
      rows[#rows + 1] = { id = unpadded(flat[i]), start = later and whole(flat[i + 1]) .. '000000' }
    end
  end
  return (with_entries(rows))
end

local rows, following, more
local after = position == '' and '0-0' or position
if place == 'DUE' or place == 'WAITING' then
  rows, following = scan_set(key.waiting, count_due(), place == 'DUE', read_waiting)
elseif place == 'RETURNED' or place == 'RETRYING' then
  local due = redis.call('ZCOUNT', key.again, '-inf', whole(now))
  rows, following = scan_set(key.again, due, place == 'RETURNED', read_again)
elseif place == 'PENDING' then
  local pending = pending_after(after, limit)
  rows = with_entries(pending)
  more = #rows < #pending or #pending == limit
elseif place == 'UNREAD' then
  local _, last = read_group()
  rows, more = gather_stream(key.ready, last and sortable(last) > sortable(after) and last or after, limit)
elseif newest_first then
  rows, more = gather_stream(key.dead, position ~= '' and position, limit, true)
else
  rows, more = gather_stream(key.dead, after, limit)
end

local tasks = {}
for i, row in ipairs(rows) do
  local locator, past = row.locator or row.id, false
  if place == 'DEAD' then
    past = describe_tries(tries_of_dead(row))
  elseif row.id then
    past = describe_tries(tries_of(row.id))
  end
  if row.hold then
    locator = locator .. '/' .. (redis.call('HGET', key.holders, row.id) or '')
  end
  tasks[i] = {
    redis.sha1hex(row.payload), row.payload:sub(1, cut), #row.payload, row.start, locator, past, row.hold or false,
  }
end
return { tasks, following or more and rows[#rows].id or false }
