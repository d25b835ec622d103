-- Keeps one script's work within a count and a number of bytes.
local STEP, MAX_BYTES = 1000, 4194304

-- Collects rows, each with a payload, from read(count, rows so far). Sizes show only once they are
-- read, so it reads in chunks. Returns the rows, whether more may follow, and those read in excess.
local function gather(limit, read)
  local rows, bytes, chunk = {}, 0, 8
  while #rows < limit do
    local asked = math.min(chunk, limit - #rows)
    local found = read(asked, rows)
    for i, row in ipairs(found) do
      rows[#rows + 1] = row
      bytes = bytes + #row.payload
      if bytes >= MAX_BYTES then
        return rows, true, { unpack(found, i + 1) }
      end
    end
    if #found < asked then
      return rows, false, {}
    end
    chunk = math.min(128, math.ceil((MAX_BYTES - bytes) * #rows / (bytes + 1)))
  end
  return rows, true, {}
end

local function column(rows, name)
  local values = {}
  for i, row in ipairs(rows) do
    values[i] = row[name]
  end
  return values
end

-- Gathers a stream's entries after an id, as tables of their fields, each with its id.
-- Backwards it gathers those before the id, or with no id the last ones.
local function gather_stream(stream, after, limit, backwards)
  return gather(limit, function(count, rows)
    local last = #rows > 0 and rows[#rows].id or after
    local found = backwards and redis.call('XREVRANGE', stream, last and '(' .. last or '+', '-', 'COUNT', count)
      or redis.call('XRANGE', stream, '(' .. last, '+', 'COUNT', count)
    for i, entry in ipairs(found) do
      local fields, row = entry[2], { id = entry[1], fields = {} }
      for j = 1, #fields, 2 do
        row.fields[fields[j]] = fields[j + 1]
      end
      row.payload = row.fields.payload or table.concat(fields, ' ')
      row.start = row.fields.start_at
      found[i] = row
    end
    return found
  end)
end
