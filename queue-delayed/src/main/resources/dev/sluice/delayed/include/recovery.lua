-- Takes entries back from consumers that have vanished.
-- include flight
-- include deaths

-- Outside consumers have no lease, so their entries are lost once they have been idle for ours.
local function abandoned_outside(lease)
  local ids = {}
  if read_group() > redis.call('ZCARD', key.leases) then
    local from = redis.call('HGET', key.meta, 'sweep-from') or '-'
    local pending = redis.call('XPENDING', key.ready, group, from, '+', 200)
    for _, entry in ipairs(pending) do
      if entry[3] >= lease and redis.call('HEXISTS', key.holders, entry[1]) == 0 then
        ids[#ids + 1] = entry[1]
      end
    end
    redis.call('HSET', key.meta, 'sweep-from', #pending == 200 and '(' .. pending[200][1] or '-')
  end
  return ids
end

local function recover(lease, max_lost)
  local ids = redis.call('ZRANGE', key.leases, '-inf', whole(now), 'BYSCORE', 'LIMIT', 0, STEP)
  local bytes, lost = 0, 0
  for _, id in ipairs(#ids > 0 and ids or abandoned_outside(lease)) do
    local tries = tries_of(id)
    lost = lost + 1
    if count_lost_lease(tries, max_lost) then
      local payload = bury(id, tries)
      if payload then
        bytes = bytes + #payload
        deaths.add(tries.error, payload)
      end
    else
      deliver_again(id, 0, tries)
    end
    if bytes >= MAX_BYTES then
      break
    end
  end
  add_to_total('lost', lost)
end
