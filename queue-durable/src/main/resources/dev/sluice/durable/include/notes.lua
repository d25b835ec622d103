-- A raw payload has no room for its past, so that is kept beside its list, in a hash of notes.
-- Each copy of a payload has its own note, and equal payloads take theirs in turn:
-- the field DIGEST holds the numbers of the first and the last, and DIGEST:NUMBER holds a note.
-- A note is an item's tries.
-- include plain
-- include tries

local function numbers_of(notes, digest)
  local packed = redis.call('HGET', notes, digest)
  if packed then
    return cmsgpack.unpack(packed)
  end
  return 1, 0
end

local function add_note(notes, payload, note)
  local digest = digest_of(payload)
  local first, last = numbers_of(notes, digest)
  redis.call('HSET', notes, digest, cmsgpack.pack(first, last + 1), digest .. ':' .. (last + 1), pack_tries(note))
end

-- The note of the nth copy, or false.
local function read_note(notes, digest, nth)
  local first, last = numbers_of(notes, digest)
  return first + nth - 1 <= last and parse_tries(redis.call('HGET', notes, digest .. ':' .. (first + nth - 1)))
end

local function drop_note(notes, digest)
  local first, last = numbers_of(notes, digest)
  if first == last then
    redis.call('HDEL', notes, digest, digest .. ':' .. first)
  elseif first < last then
    redis.call('HDEL', notes, digest .. ':' .. first)
    redis.call('HSET', notes, digest, cmsgpack.pack(first + 1, last))
  end
end

-- Removes the note of the nth copy. The first copy's note takes its number.
local function drop_nth_note(notes, digest, nth)
  if nth > 1 then
    local first = numbers_of(notes, digest)
    redis.call('HSET', notes, digest .. ':' .. (first + nth - 1), redis.call('HGET', notes, digest .. ':' .. first))
  end
  drop_note(notes, digest)
end

-- Removes the first copy's note for good.
local function discard_note(notes, digest)
  local note = read_note(notes, digest, 1)
  if note then
    release_trace(note.trace)
    drop_note(notes, digest)
  end
end

-- About how many items have a note, and 0 only if none has. A ready or dead item's takes up to two fields.
local function count_notes()
  local fields = redis.call('HLEN', key.list_notes) + redis.call('HLEN', key.dead_notes)
  return math.ceil(fields / 2) + redis.call('HLEN', key.held_notes)
end
