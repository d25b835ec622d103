-- Items in flight. A ticket names one delivery: "id target since token consumer". By ticket, held
-- has the member and leases the lease's end.
-- include block-tries
-- include dead-stream
-- include members

local function ticket_id(ticket)
  return ticket:sub(1, 16)
end

local function ticket_target(ticket)
  return tonumber(ticket:match(' (%d+)'))
end

-- Ends a delivery, and returns its member; or nil if it had ended before.
local function take_back(ticket)
  local member = redis.call('HGET', key.held, ticket)
  redis.call('HDEL', key.held, ticket)
  redis.call('ZREM', key.leases, ticket)
  return member
end

-- Capacity is not looked at: an item that was accepted is never dropped for it.
local function put_back(member, target, tries)
  redis.call('ZADD', key.items, whole(target), member)
  if tries then
    save_tries(id_of(member), tries)
  end
  if target <= next_block then
    wake()
  end
end

local function bury(member, target, tries)
  redis.call('XADD', key.dead, '*', 'member', member, 'target', whole(target), 'lost_leases', tries.lost,
    'error', tries.error, 'stack_trace', tries.trace, 'failed_at', whole(tries.at))
  redis.call('HDEL', key.tries, id_of(member))
end
