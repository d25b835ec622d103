#!lua flags=allow-oom
-- Requeues for the next block, or deletes, items that are still as they were listed.
-- Arguments: call, state, requeue (else delete); for each item its target and its locator:
--   a waiting member's header in hexadecimal, a ticket, or an id in the dead stream
-- Result: how many it changed
-- include once
-- include flight
-- include ready-since

local state, requeue = next_text(), next_flag()

-- A header sorts just before its member, so putting it in for a moment gives the member's rank.
local function take_waiting(target, hex)
  local header = hex:gsub('..', function(digits)
    return string.char(tonumber(digits, 16))
  end)
  local probed = redis.call('ZADD', key.items, 'NX', target, header) == 1
  local rank = redis.call('ZRANK', key.items, header)
  if probed then
    redis.call('ZREM', key.items, header)
  end
  local found = redis.call('ZRANGE', key.items, whole(rank), whole(rank), 'WITHSCORES')
  if found[1] and found[1]:sub(1, HEADER_BYTES) == header and tonumber(found[2]) == tonumber(target) then
    redis.call('ZREM', key.items, found[1])
    return found[1]
  end
end

-- One whose range has passed stays dead, since requeuing would only drop it.
local function take_dead(id)
  local row = read_dead(id)
  if row and not (requeue and last_block_of(row.fields.member) < next_block) then
    remove_dead({ row })
    return with_retries(row.fields.member, 0)
  end
end

return run_once(function()
  if requeue and state ~= 'IN_FLIGHT' then
    note_older_items_coming()
  end
  local changed = 0
  while has_next() do
    local target, locator = next_text(), next_text()
    local member
    if state == 'DEAD' then
      member = take_dead(locator)
    elseif state == 'IN_FLIGHT' then
      member = take_back(locator)
    else
      member = take_waiting(target, locator)
    end
    if member then
      changed = changed + 1
      if requeue then
        put_back(member, next_block)
      else
        discard_tries({ id_of(member) })
      end
    end
  end
  return changed
end)
