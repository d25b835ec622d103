#!lua flags=allow-oom
-- Settles, renews, recovers lost leases, moves up items whose block has passed, and claims.
-- Arguments and result: see the include exchanging. A delivery's id is its ticket. The items are
--   { members, what follows the id in their tickets }.
-- include exchanging
-- include dead-limits
-- include passed
-- include claim

local paused, max_dead, max_dead_age = require_registered('paused', 'max-dead', 'max-dead-age')
local all_moved, trim_at, only_suspects_left = true, nil, false

-- The tickets of those deliveries that are still held.
local function held_among(all_deliveries, refused)
  local held = {}
  for _, deliveries in ipairs(all_deliveries) do
    for i, lease_end in ipairs(redis.call('ZMSCORE', key.leases, unpack(deliveries.ids))) do
      if lease_end then
        held[#held + 1] = deliveries.ids[i]
      else
        append(refused, deliveries.token, deliveries.ids[i])
      end
    end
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
    discard_tries(tickets)
  end
end

local function fail(member, target, outcome, others)
  local tries = tries_of(id_of(member))
  count_failure(tries, request.failures, outcome.failure, others)
  member = with_retries(member, retries_of(member) + 1)
  if outcome.kind == 'RETRY' then
    put_back(member, target, tries)
  elseif outcome.kind == 'DEAD' then
    bury(member, target, tries)
  elseif target < last_block_of(member) then
    put_back(member, target + 1, tries)
  else
    tries.error = 'There is no next block: its range ends at ' .. whole(target)
    bury(member, target, tries)
    deaths.add(tries.error, member)
  end
end

local function settle(refused)
  acknowledge(held_among(request.acks, refused))
  local failed, others = 0, #request.outcomes > 0 and count_items_with_tries()
  for _, outcome in ipairs(request.outcomes) do
    for _, ticket in ipairs(outcome.ids) do
      local member = take_back(ticket)
      if not member then
        append(refused, outcome.token, ticket)
      elseif outcome.failure then
        fail(member, ticket_target(ticket), outcome, others + failed)
        failed = failed + 1
      else
        put_back(member, ticket_target(ticket))
      end
    end
  end
  add_to_total('failed', failed)
end

local function renew(refused)
  local leases, lease_end = {}, whole(request.lease_end)
  for _, ticket in ipairs(held_among(request.renewals, refused)) do
    append(leases, lease_end, ticket)
  end
  if #leases > 0 then
    redis.call('ZADD', key.leases, 'GT', unpack(leases))
  end
end

local function recover()
  local lost, bytes = 0, 0
  for _, ticket in ipairs(redis.call('ZRANGE', key.leases, '-inf', whole(now), 'BYSCORE', 'LIMIT', 0, STEP)) do
    local member, tries = take_back(ticket), tries_of(ticket_id(ticket))
    lost, bytes = lost + 1, bytes + #member
    if count_lost_lease(tries, request.max_lost) then
      bury(member, ticket_target(ticket), tries)
      deaths.add(tries.error, member)
    else
      put_back(member, ticket_target(ticket), tries)
    end
    if bytes >= MAX_BYTES then
      break
    end
  end
  add_to_total('lost', lost)
end

-- These are counted apart, since the stats show how many of the dropped items were stale.
function dead_stream.drop(rows)
  remove_dead(rows)
  add_to_total('trimmed', #rows)
end

local function maintain()
  if request.recovers then
    recover()
  end
  all_moved = move_passed()
  trim_at = trim_dead(tonumber(max_dead), tonumber(max_dead_age), dead_stream)
  drop_unused_traces(count_items_with_tries)
end

local function claim()
  local batch = { ids = {}, members = {}, hold = '' }
  -- An item that has yet to move up may belong before all that are at the next block.
  if all_moved and not paused then
    batch, only_suspects_left = take_batch(request)
  end
  return { batch.members, batch.hold }, pasts_of(batch), { batch.ids, batch.hold }
end

local function claim_again(memo)
  local batch = still_held(request, memo[1], memo[2])
  return { batch.members, batch.hold }, pasts_of(batch)
end

local function outlook()
  local more = not paused and not only_suspects_left and count_processable() > 0
  if more then
    wake()
  else
    mark_idle()
  end
  return { more = more, paused = paused ~= false, due = all_moved and math.min(next_lease_end(), trim_at or NEVER) or now }
end

return run_exchange({
  settle = settle, renew = renew, maintain = maintain, claim = claim, claim_again = claim_again, outlook = outlook,
})
