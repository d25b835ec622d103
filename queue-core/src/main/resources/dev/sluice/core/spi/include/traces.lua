-- Keeps the errors and stack traces of many items small. When a database is down, all jobs fail alike.
--
-- The hash key.traces has two kinds of entry, each under a reference that is made from its content:
--   frames   the pieces of a trace between its messages
--   failure  the reference of its frames, its error, and its messages
-- REFERENCE:uses counts the items and failures that name an entry, and bytes is the size of all.
-- An item has a reference in place of its trace, and may have only a stub of its error.

local function is_reference(trace)
  return #trace == 14 and string.find(trace, '^#%x+$') ~= nil
end

local function join_trace(pieces, messages)
  local parts = {}
  for i, piece in ipairs(pieces) do
    parts[2 * i - 1], parts[2 * i] = piece, messages[i] or ''
  end
  return table.concat(parts)
end

-- What Redis needs for the two fields of an entry, beside its text.
local ENTRY_OVERHEAD = 200

-- Stores one failure of a FailureTable, given how many other items have tries.
-- Returns the error and the trace for the item to keep.
local function store_failure(failures, index, others)
  -- While few items have failed they keep their own texts, which earlier versions can show too.
  local FEW_TRACES, FEW_ERRORS, SHORT_ERROR = 8, 1000, 200
  -- Once half the room is used, the rest is for new kinds of failure, and not for more messages of a common one.
  local ROOM, COMMON = failures.is_unbounded and math.huge or 8 * 1024 * 1024, 100

  local function cut(text, bytes)
    return (string.gsub(string.sub(text, 1, bytes), '[\192-\255][\128-\191]*$', '')) .. '…'
  end

  local function entry_of(...)
    local text = cmsgpack.pack(...)
    return { text = text, reference = '#' .. string.sub(redis.sha1hex(text), 1, 13) }
  end

  local function use(entry)
    return redis.call('HINCRBY', key.traces, entry.reference .. ':uses', '1')
  end

  -- Follows an entry's first use, and undoes that if there is no room.
  local function add(entry, room)
    local size = #entry.text + ENTRY_OVERHEAD
    if (tonumber(redis.call('HGET', key.traces, 'bytes')) or 0) + size > room then
      redis.call('HDEL', key.traces, entry.reference .. ':uses')
      return false
    end
    redis.call('HSET', key.traces, entry.reference, entry.text)
    return redis.call('HINCRBY', key.traces, 'bytes', tostring(size))
  end

  local failure = failures.list[index]
  local message, frames = failure.error, failures.frames[failure.frames]
  local is_short = #message <= 16
  if others < FEW_TRACES or is_short and #frames.pieces == 0 then
    local trace = join_trace(frames.pieces, failure.messages)
    if not is_reference(trace) then
      return message, trace
    end
  end

  frames.entry = frames.entry or entry_of(frames.pieces)
  failure.entry = failure.entry or entry_of(frames.entry.reference, message, failure.messages)
  if use(failure.entry) == 1 then
    local uses = use(frames.entry)
    local has_frames = uses > 1 or add(frames.entry, ROOM)
    if not add(failure.entry, not has_frames and 0 or uses > COMMON and ROOM / 2 or ROOM) then
      return #message > 120 and cut(message, 120) or message, has_frames and frames.entry.reference or ''
    end
  end
  if is_short or others < FEW_ERRORS and #message <= SHORT_ERROR then
    return message, failure.entry.reference
  end
  -- The stub leaves out the exception's class, since its message says more in so few bytes.
  failure.stub = failure.stub or cut(string.match(message, '^[%w._$]+: (.+)') or message, 13)
  return failure.stub, failure.entry.reference
end

-- Follows when an item goes, or gets another trace.
local function release_trace(trace)
  if not is_reference(trace) or redis.call('HINCRBY', key.traces, trace .. ':uses', '-1') > 0 then
    return
  end
  local text = redis.call('HGET', key.traces, trace)
  redis.call('HDEL', key.traces, trace, trace .. ':uses')
  if text then
    local frames = cmsgpack.unpack(text)
    if redis.call('HINCRBY', key.traces, 'bytes', tostring(-#text - ENTRY_OVERHEAD)) <= 0 then
      redis.call('UNLINK', key.traces)
    elseif type(frames) == 'string' then
      release_trace(frames)
    end
  end
end

-- Releases the traces of items whose tries are in a hash, by id, in the form that parse reads.
local function release_traces_in(hash, ids, parse)
  for _, packed in ipairs(redis.call('EXISTS', key.traces) == 1 and redis.call('HMGET', hash, unpack(ids)) or {}) do
    if packed then
      release_trace(parse(packed).trace)
    end
  end
end

-- Earlier versions remove items without releasing their traces, so those go when no item has tries.
local function drop_unused_traces(count_items_with_tries)
  if redis.call('EXISTS', key.traces) == 1 and count_items_with_tries() == 0 then
    redis.call('UNLINK', key.traces)
  end
end

local read_entries = {}

-- The whole error of an item's tries, and if wanted the whole trace.
local function read_failure(tries, wants_trace)
  local function read(reference)
    if not read_entries[reference] then
      local text = redis.call('HGET', key.traces, reference)
      read_entries[reference] = text and { cmsgpack.unpack(text) } or {}
    end
    return unpack(read_entries[reference])
  end

  local is_stub = string.sub(tries.error, -3) == '…'
  if not is_reference(tries.trace) or not is_stub and not wants_trace then
    return tries.error, tries.trace
  end
  local frames, message, messages = read(tries.trace)
  if not frames then
    return tries.error, tries.trace
  elseif not message then
    return tries.error, wants_trace
      and join_trace(frames, {}) .. '\n(The messages were not kept: too many different ones are stored.)'
  end
  return is_stub and message or tries.error, wants_trace and join_trace(read(frames) or {}, messages)
end
