-- Dead items in the stream key.dead, whose entries have the fields stack_trace and failed_at.
-- The tries of the other items are in the hash key.tries.
-- include gather
-- include traces

local function count_items_with_tries()
  return redis.call('HLEN', key.tries) + redis.call('XLEN', key.dead)
end

local function tries_of_dead(row)
  local fields = row.fields
  return {
    failures = tonumber(fields.failures) or 0,
    lost = tonumber(fields.lost_leases) or 0,
    error = fields.error or '',
    trace = fields.stack_trace or '',
    at = tonumber(fields.failed_at) or 0,
  }
end

-- Removes rows that gather_stream or read_dead gave.
local function remove_dead(rows)
  for _, row in ipairs(rows) do
    release_trace(tries_of_dead(row).trace)
  end
  redis.call('XDEL', key.dead, unpack(column(rows, 'id')))
end

-- The row with an id, or nil.
local function read_dead(id)
  local entry = redis.call('XRANGE', key.dead, id, id)[1]
  return entry and row_of(entry)
end

-- The stream as trim_dead takes it.
local dead_stream = { drop = remove_dead }

function dead_stream.count()
  return redis.call('XLEN', key.dead)
end

function dead_stream.oldest(count)
  local rows = gather_stream(key.dead, '0-0', count)
  for _, row in ipairs(rows) do
    -- An imported item may have no time of failure, and then counts from its import.
    local failed_at = tries_of_dead(row).at
    row.died = failed_at > 0 and failed_at or tonumber(string.match(row.id, '%d+'))
  end
  return rows
end
