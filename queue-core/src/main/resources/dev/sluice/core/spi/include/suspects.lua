-- Chooses the items of a claim from a line that may hold suspects. A claim takes one suspect at most,
-- and only if the consumer accepts it. It goes past the others, which stay where they are.
--
-- One script can't read thousands of suspects. So a field of meta marks how many are known to stand
-- at the head, and names the last. If that one is not found where it should be, the mark is ignored.
-- include bounds

-- So many suspects are quickly read again by each claim.
local FEW_SUSPECTS = 100

-- Whether the claim can take an item with so many lost leases. If so, the item counts as taken.
local function may_take(request, lost_leases)
  if lost_leases < request.suspect_from then
    return true
  end
  local accepted = request.accepts_suspect
  request.accepts_suspect = false
  return accepted
end

-- A line has a name and a length, and these functions:
--   read(position, count)  up to count entries from a position, where the head is 0
--   inspect(entry)         its lost leases and its size; called once for an entry, in the line's order
--   name_of(entry)         a short text that tells it from others; by default the entry itself
-- The caller must remove the chosen entries from the line.
-- Returns { entries, positions, passed (how many suspects), reached_end }.
local function choose_past_suspects(request, line, limit)
  local field, name_of = 'suspects-' .. line.name .. request.suspect_from, line.name_of or tostring
  local entries, positions, position, bytes = {}, {}, 0, 0
  local passed, last_passed, suspects_read, suspect_bytes = 0, nil, 0, 0
  local mark, took_suspect, jumped, tried_jump

  local function is_full()
    return #entries == limit or bytes >= MAX_BYTES
  end

  local function has_read_enough()
    return suspects_read >= MAX_ITEMS or suspect_bytes >= MAX_BYTES
  end

  local function load_mark()
    local count, last = string.match(redis.call('HGET', key.meta, field) or '0 ', '^(%d+) (.*)')
    return { count = tonumber(count), last = last }
  end

  -- The marked suspects have moved back by each item that was found ahead of them or among them.
  local function jump_to_mark()
    local others = #entries - (took_suspect and 1 or 0)
    local expected = mark.count - 1 + others
    local found = expected >= position and expected < line.length and line.read(expected, 1)[1]
    if found and name_of(found) == mark.last then
      passed, last_passed, position = passed + expected + 1 - position, found, expected + 1
      jumped = true
    end
    return jumped
  end

  -- Returns whether the entry that follows is the next to look at.
  local function look_at(entry)
    local lost_leases, size = line.inspect(entry)
    local is_suspect = lost_leases >= request.suspect_from
    mark = mark or is_suspect and load_mark()
    position = position + 1
    if may_take(request, lost_leases) then
      entries[#entries + 1], positions[#entries + 1] = entry, position - 1
      bytes, took_suspect, tried_jump = bytes + size, took_suspect or is_suspect, false
      return not is_full()
    end
    passed, last_passed, suspects_read, suspect_bytes = passed + 1, entry, suspects_read + 1, suspect_bytes + size
    if not jumped and not tried_jump then
      tried_jump = true
      if jump_to_mark() then
        return false
      end
    end
    return not has_read_enough()
  end

  local function save_mark()
    local count, last = passed, last_passed and name_of(last_passed)
    if is_full() and not jumped and mark.count > passed + 1 then
      count, last = mark.count - (took_suspect and 1 or 0), mark.last
    elseif passed == 0 or mark.count == 0 and passed < FEW_SUSPECTS and not has_read_enough() then
      return mark.count > 0 and redis.call('HDEL', key.meta, field)
    end
    if count ~= mark.count or last ~= mark.last then
      redis.call('HSET', key.meta, field, count .. ' ' .. last)
    end
  end

  while position < line.length and not is_full() and not has_read_enough() do
    local count = math.min(math.max(limit - #entries, suspects_read), line.length - position)
    for _, entry in ipairs(line.read(position, count)) do
      if not look_at(entry) then
        break
      end
    end
  end
  if mark then
    save_mark()
  end
  return { entries = entries, positions = positions, passed = passed, reached_end = position == line.length }
end
