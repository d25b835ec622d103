-- Items in flight. A ticket names one delivery: "id target since token consumer". By ticket, held
-- has the member and leases the lease's end. By id, tries has what is known of earlier runs:
-- { lost leases, error, stack trace, time of the failure }.
-- include members

local function tries_of(id)
  local packed = redis.call('HGET', key.tries, id)
  return packed and cmsgpack.unpack(packed) or { 0, '', '', 0 }
end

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
local function put_back(member, target, past)
  redis.call('ZADD', key.items, whole(target), member)
  if past then
    redis.call('HSET', key.tries, id_of(member), cmsgpack.pack(past))
  end
  if target <= next_block then
    wake()
  end
end

local function bury(member, target, past)
  redis.call('XADD', key.dead, '*', 'member', member, 'target', whole(target), 'lost_leases', past[1],
    'error', past[2], 'stack_trace', past[3], 'failed_at', whole(past[4]))
  redis.call('HDEL', key.tries, id_of(member))
end
