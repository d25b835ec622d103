#!lua flags=allow-oom
-- Settles, renews, recovers lost leases, absorbs input, and claims.
-- Arguments and result: see the include exchanging. A delivery's id is its entry's. The style's own
--   argument is the group. The items are { id, payload, start, ... }.
-- include exchanging
-- include dead-limits
-- include input
-- include recovery
-- include claim

local paused, max_dead, max_dead_age = require_registered('paused', 'max-dead', 'max-dead-age')
join_group(next_text())

local absorbed, trim_at, only_suspects_left = true, nil, false

-- The ids of those deliveries that are still held.
local function held_among(all_deliveries, refused)
  local ids, tokens, held = {}, {}, {}
  for _, deliveries in ipairs(all_deliveries) do
    for _, id in ipairs(deliveries.ids) do
      table.insert(ids, id)
      table.insert(tokens, deliveries.token)
    end
  end
  for i, holder in ipairs(#ids > 0 and redis.call('HMGET', key.holders, unpack(ids)) or {}) do
    if holder == tokens[i] then
      held[#held + 1] = ids[i]
    else
      append(refused, tokens[i], ids[i])
    end
  end
  return held
end

local function due_after(delay)
  return delay == 0 and now or now + delay + 1
end

-- A snooze can give a reason, which shows as the task's error but is not counted as a failure.
local function snooze(id, outcome, others)
  local tries = outcome.failure and tries_of(id)
  if tries then
    count_failure(tries, request.failures, outcome.failure, others)
    tries.failures = tries.failures - 1
  end
  deliver_again(id, due_after(outcome.delay), tries)
end

local function settle(refused)
  local acked, failed = held_among(request.acks, refused), 0
  if #acked > 0 then
    discard_entries(acked)
  end
  local others = #request.outcomes > 0 and count_items_with_tries()
  for _, outcome in ipairs(request.outcomes) do
    for _, id in ipairs(held_among({ outcome }, refused)) do
      if outcome.kind == 'SNOOZE' then
        snooze(id, outcome, others)
      elseif outcome.failure then
        local tries = tries_of(id)
        count_failure(tries, request.failures, outcome.failure, others + failed)
        failed = failed + 1
        if outcome.kind == 'RETRY' then
          deliver_again(id, due_after(outcome.delay), tries)
        else
          bury(id, tries)
        end
      else
        deliver_again(id, 0)
      end
    end
  end
  add_to_total('acked', #acked)
  add_to_total('failed', failed)
end

local function renew(refused)
  local leases, lease_end = {}, whole(request.lease_end)
  for _, id in ipairs(held_among(request.renewals, refused)) do
    append(leases, lease_end, id)
  end
  if #leases > 0 then
    redis.call('ZADD', key.leases, 'GT', unpack(leases))
  end
end

local function maintain()
  if request.recovers then
    recover(request.lease, request.max_lost)
  end
  absorbed = absorb_input()
  trim_at = trim_dead(tonumber(max_dead), tonumber(max_dead_age), dead_stream)
  drop_unused_traces(count_items_with_tries)
end

-- Leases tasks to the consumer, and returns them as the answer's items and pasts.
local function hand_out(tasks)
  local items, pasts = {}, {}
  for i, task in ipairs(lease_out(request, tasks)) do
    items[3 * i - 2], items[3 * i - 1], items[3 * i] = task.id, task.payload, task.start
    pasts[#pasts + 1] = task.tries and describe_past(i, task.tries) or nil
  end
  return items, pasts
end

local function claim()
  local tasks = {}
  if not paused then
    tasks, only_suspects_left = take_tasks(request, absorbed)
  end
  local items, pasts = hand_out(tasks)
  return items, pasts, column(tasks, 'id')
end

local function claim_again(ids)
  return hand_out(still_held(request, ids))
end

-- Entries that an outside consumer acknowledged but left in the stream.
local function drop_acknowledged()
  local length = redis.call('XLEN', key.ready)
  if length > 0 and read_group() == 0 and redis.call('EXISTS', key.again) == 0 then
    redis.call('XTRIM', key.ready, 'MAXLEN', whole(math.max(0, length - STEP)))
  end
end

local function next_due()
  local retry = redis.call('ZRANGE', key.again, '(' .. whole(now), '+inf', 'BYSCORE', 'LIMIT', 0, 1, 'WITHSCORES')
  local start = math.ceil((next_start() or NEVER) / 1000) / 1000
  return math.min(next_lease_end(), tonumber(retry[2]) or NEVER, start, trim_at or NEVER)
end

local function outlook()
  local has_input = redis.call('EXISTS', key.input) == 1
  local has_work = has_input or count_due() > 0
    or not only_suspects_left and redis.call('ZCOUNT', key.again, '-inf', whole(now)) > 0 or has_unread()
  local more = has_work and not paused
  if more then
    wake()
  else
    mark_idle()
  end
  if not has_work then
    drop_acknowledged()
  end
  return { more = more, paused = paused ~= false, due = has_input and now or next_due() }
end

return run_exchange({
  settle = settle, renew = renew, maintain = maintain, claim = claim, claim_again = claim_again, outlook = outlook,
})
