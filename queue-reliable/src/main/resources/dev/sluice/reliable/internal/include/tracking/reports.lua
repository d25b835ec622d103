-- Stores the progress and the log lines of running jobs in key.notes. RunNotes gives the layout.
-- Reports are numbered within a delivery, so one that arrives twice or late changes nothing.
-- include arguments
-- include clock
-- include tracking/format
local MAX_LOG_BYTES, LINE_HEADER_BYTES = 16384, 8

local function without_oldest_lines(log)
  local from = 1
  while #log - from + 1 > MAX_LOG_BYTES do
    from = from + LINE_HEADER_BYTES + struct.unpack('>I2', log, from + 6)
  end
  return string.sub(log, from)
end

local function add_report(id, token, report)
  local stored = redis.call('HGET', key.notes, id)
  local last_token, last_number, progress, log_at = '', 0, '', 1
  if stored then
    last_token, last_number, progress, log_at = struct.unpack('>I2c0I6I2c0', stored)
  end
  local seen = last_token == token and last_number or 0
  local log, newest = { stored and string.sub(stored, log_at) or '' }, seen
  for _, part in ipairs(report) do
    if part.number > seen and part.is_progress then
      progress = part.text
    elseif part.number > seen then
      log[#log + 1] = struct.pack('>I6I2', now, #part.text) .. part.text
    end
    newest = math.max(newest, part.number)
  end
  raise_format()
  redis.call('HSET', key.notes, id, struct.pack('>I2c0I6I2', #token, token, newest, #progress) .. progress
    .. without_oldest_lines(table.concat(log)))
end

-- Reads so many reports from the arguments. Each is an id, a token, a count, and for each of its
-- parts a number, whether it is the progress, and its bytes.
local function store_reports(count)
  for _ = 1, count do
    local id, token, report = next_text(), next_text(), {}
    for i = 1, next_number() do
      report[i] = { number = next_number(), is_progress = next_flag(), text = next_text() }
    end
    if redis.call('HGET', key.holders, id) == token then
      add_report(id, token, report)
    end
  end
end
