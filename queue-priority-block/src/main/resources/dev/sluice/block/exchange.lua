#!lua flags=allow-oom
-- Settles, renews, recovers lost leases, moves up items whose block has passed, and claims.
-- Arguments: call, consumer, token, most items, lease, takes a suspect, suspect from, most lost
--   leases; the acks' tickets; a count of other outcomes, each as ticket, kind, error, stack trace;
--   the renewals' tickets
-- Result: the refused tickets; the claimed members; what follows the id in their tickets;
--   for those with earlier runs, { position from 0, lost leases, error };
--   more; milliseconds until something is due, or nil; paused
-- include receipts
-- include passed
-- include claim

local call = next_call()
local request = {
  consumer = next_text(),
  token = next_text(),
  limit = next_number(),
  lease = next_number(),
  takes_suspect = next_flag(),
  suspect_from = next_number(),
}
local max_lost, refused = next_number(), {}

local function still_held(tickets)
  local held = {}
  for i, lease_end in ipairs(#tickets > 0 and redis.call('ZMSCORE', key.leases, unpack(tickets)) or {}) do
    table.insert(lease_end and held or refused, tickets[i])
  end
  return held
end

local function acknowledge(tickets)
  if #tickets == 0 then
    return
  end
  add_to_total('acked', redis.call('ZREM', key.leases, unpack(tickets)))
  redis.call('HDEL', key.held, unpack(tickets))
  if redis.call('EXISTS', key.tries) == 1 then
    for i, ticket in ipairs(tickets) do
      tickets[i] = ticket_id(ticket)
    end
    redis.call('HDEL', key.tries, unpack(tickets))
  end
end

local function fail(member, target, kind, reason, stack_trace)
  local past = { tries_of(id_of(member))[1], reason, stack_trace, now }
  member = with_retries(member, retries_of(member) + 1)
  if kind == 'RETRY' then
    put_back(member, target, past)
  elseif kind == 'DEAD' then
    bury(member, target, past)
  elseif target < last_block_of(member) then
    put_back(member, target + 1, past)
  else
    past[2] = 'There is no next block: its range ends at ' .. whole(target)
    bury(member, target, past)
  end
end

local function settle_others()
  local failed = 0
  for _ = 1, next_number() do
    local ticket, kind, reason, stack_trace = next_text(), next_text(), next_text(), next_text()
    local member = take_back(ticket)
    if not member then
      table.insert(refused, ticket)
    elseif kind == 'RELEASE' then
      put_back(member, ticket_target(ticket))
    else
      fail(member, ticket_target(ticket), kind, reason, stack_trace)
      failed = failed + 1
    end
  end
  add_to_total('failed', failed)
end

local function renew(tickets)
  local leases, lease_end = {}, whole(now + request.lease)
  for i, ticket in ipairs(tickets) do
    leases[2 * i - 1], leases[2 * i] = lease_end, ticket
  end
  if #leases > 0 then
    redis.call('ZADD', key.leases, 'GT', unpack(leases))
  end
end

local function recover()
  local lost, bytes = 0, 0
  for _, ticket in ipairs(redis.call('ZRANGE', key.leases, '-inf', whole(now), 'BYSCORE', 'LIMIT', 0, STEP)) do
    local member, past = take_back(ticket), tries_of(ticket_id(ticket))
    past[1], lost, bytes = past[1] + 1, lost + 1, bytes + #member
    if past[1] < max_lost then
      put_back(member, ticket_target(ticket), past)
    else
      local reason = 'Its lease was lost ' .. past[1] .. ' time(s): it may be what stops its consumers'
      bury(member, ticket_target(ticket), { past[1], reason, '', now })
    end
    if bytes >= MAX_BYTES then
      break
    end
  end
  add_to_total('lost', lost)
end

require_registered()
local paused = redis.call('HEXISTS', key.meta, 'paused') == 1
local receipt, batch, barred = recall(call), nil, false
if receipt then
  refused, batch = receipt[1], claim_as_before(request, receipt[2], receipt[3])
else
  acknowledge(still_held(next_list()))
  settle_others()
  renew(still_held(next_list()))
  recover()
  -- An item that has yet to move up may belong before all that are at the next block.
  if move_passed() and request.limit > 0 and not paused then
    batch, barred = claim(request)
  end
  batch = batch or { ids = {}, members = {}, pasts = {}, hold = '' }
  remember(call, { refused, batch.ids, batch.hold })
end

local more = not paused and not barred and count_processable() > 0
if more then
  wake()
else
  mark_idle()
end

local pasts = {}
for i = 1, #batch.members do
  local past = batch.pasts[i]
  if past then
    table.insert(pasts, { i - 1, past[1], past[2] })
  end
end
local first_lease_end = redis.call('ZRANGE', key.leases, 0, 0, 'WITHSCORES')[2]
local wait = count_passed() > 0 and 0 or first_lease_end and math.max(0, first_lease_end - now) or false
return { refused, batch.members, batch.hold, pasts, more, wait, paused }
