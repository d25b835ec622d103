-- The input stream, where outside producers leave tasks.
-- include waiting
-- include dead

local LATEST_START = 7258118400e9 -- The year 2200.

local function flaw_of(fields)
  local start, replace = fields.start_at, fields.replace
  if not fields.payload then
    return 'it has no field "payload"'
  elseif start and not (start:find('^%d+$') and tonumber(start) <= LATEST_START) then
    return 'start_at must be Unix nanoseconds from 1970 to 2200, not "' .. start:sub(1, 100) .. '"'
  elseif replace and replace ~= '1' and replace ~= '0' then
    return 'replace must be 1 or 0, not "' .. replace:sub(1, 100) .. '"'
  end
end

-- Applies one step of the input, in order. Returns whether that was all of it.
local function absorb_input()
  if redis.call('EXISTS', key.input) == 0 then
    return true
  end
  local entries, tasks = gather_stream(key.input, '0-0', STEP), {}
  for _, entry in ipairs(entries) do
    local flaw = flaw_of(entry.fields)
    if flaw then
      add_dead(entry.payload, from_now(0),
        { failures = 0, lost = 0, error = 'Malformed input entry: ' .. flaw, trace = '', at = now })
    else
      entry.start = entry.start and entry.start:match('^0*(%d+)$') or stamp(0)
      entry.replace = entry.fields.replace == '1'
      tasks[#tasks + 1] = entry
    end
  end
  if #tasks > 0 then
    add_to_total('pushed', mark_new(tasks))
    put_waiting(tasks)
  end
  -- Idle consumers watch whether the key exists, so an empty stream must go.
  if #entries == redis.call('XLEN', key.input) then
    redis.call('UNLINK', key.input)
    return true
  end
  redis.call('XDEL', key.input, unpack(column(entries, 'id')))
  return false
end
