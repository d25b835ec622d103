-- The dead items as trim_dead takes them.
-- include dead-limits
-- include notes

local dead_list = {}

function dead_list.count()
  return redis.call('LLEN', key.dead)
end

function dead_list.oldest(count)
  local rows, copies = {}, {}
  for i, payload in ipairs((peek(key.dead, 'LEFT', 0, count))) do
    local digest = digest_of(payload)
    copies[digest] = (copies[digest] or 0) + 1
    local note = read_note(key.dead_notes, digest, copies[digest])
    local died = note and (note.died or note.at) or 0
    -- An item whose time of death is not known is never too old.
    rows[i] = { digest = digest, died = died > 0 and died or now }
  end
  return rows
end

function dead_list.drop(rows)
  for _, row in ipairs(rows) do
    discard_note(key.dead_notes, row.digest)
  end
  drop(key.dead, 'LEFT', #rows)
end
