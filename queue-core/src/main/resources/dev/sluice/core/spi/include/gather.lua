-- Keeps one script's work within a count and a number of bytes.
-- include bounds
local STEP = MAX_ITEMS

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

-- A stream's entry as { id, fields (by name), payload }. With no field payload, all fields stand for it.
local function row_of(entry)
  local fields, row = entry[2], { id = entry[1], fields = {} }
  for i = 1, #fields, 2 do
    row.fields[fields[i]] = fields[i + 1]
  end
  row.payload, row.start = row.fields.payload or table.concat(fields, ' '), row.fields.start_at
  return row
end

-- Gathers the rows of a stream's entries after an id.
-- Backwards it gathers those before the id, or with no id the last ones.
local function gather_stream(stream, after, limit, backwards)
  return gather(limit, function(count, rows)
    local last = #rows > 0 and rows[#rows].id or after
    local found = backwards and redis.call('XREVRANGE', stream, last and '(' .. last or '+', '-', 'COUNT', count)
      or redis.call('XRANGE', stream, '(' .. last, '+', 'COUNT', count)
    for i, entry in ipairs(found) do
      found[i] = row_of(entry)
    end
    return found
  end)
end
