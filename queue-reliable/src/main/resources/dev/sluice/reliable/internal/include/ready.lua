-- The ready jobs. Most are in the list. The others are in key.ranked, scored by priority and then
-- by sequence: those below 0 are served before the list, and the rest after it.
-- Additions are collected, and flush_ready() writes them.
-- include pending
local LEVEL = 2 ^ 42

-- It starts afresh whenever no job is placed by it, and so never grows into the next priority.
local function next_sequence()
  if not sequence then
    local in_use = redis.call('EXISTS', key.ranked, key.backlog) > 0
    sequence = in_use and tonumber(redis.call('HGET', key.meta, 'sequence')) or 0
  end
  sequence = sequence + 1
  return sequence
end

local function put_last(id, priority)
  has_made_ready = true
  if priority == 0 then
    appended[#appended + 1] = id
  else
    append(ranked, whole(-priority * LEVEL + next_sequence()), id)
  end
end

local function rank_first(id, priority)
  append(ranked, whole(-priority * LEVEL - next_sequence()), id)
end

local function put_first(id, priority)
  has_made_ready = true
  rank_first(id, priority)
end
