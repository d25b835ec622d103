#!lua flags=allow-oom
-- Settles, renews, recovers and claims, in that order.
-- Keys: all of the queue's
-- Arguments and result: see the include exchanging. A delivery's id is its token. The style's own
--   arguments are the push end, the pull end and the handle. The items are { token, payload, ... }.
-- include exchanging
-- include recovery
-- include claiming
-- include dead-list

local push_end, pull_end, handle = next_text(), next_text(), next_text()
local paused, max_dead, max_dead_age = require_registered('paused', 'max-dead', 'max-dead-age')
length_of(key.list)
length_of(key.dead)

local front, lease_end = end_for('pull', pull_end), whole(request.lease_end)
local due, is_recovering, only_suspects_left = NEVER, false, false

local function acknowledge(refused)
  local acked = 0
  for _, ack in ipairs(request.acks) do
    for _, token in ipairs(ack.ids) do
      if discard(token) then
        acked = acked + 1
      else
        append(refused, ack.token, token)
      end
    end
  end
  add_to_total('acked', acked)
end

local function settle(refused)
  acknowledge(refused)
  local released, retried, failed, others = {}, {}, 0, #request.outcomes > 0 and count_notes()
  for _, outcome in ipairs(request.outcomes) do
    for _, token in ipairs(outcome.ids) do
      if not holding(token) then
        append(refused, outcome.token, token)
      elseif not outcome.failure then
        released[#released + 1] = take_out(token)
      else
        local item = take_out(token)
        item.note = item.note or parse_tries(nil)
        count_failure(item.note, request.failures, outcome.failure, others + failed)
        failed = failed + 1
        if outcome.kind == 'DEAD' then
          bury(item)
        else
          retried[#retried + 1] = item
        end
      end
    end
  end
  if #retried > 0 then
    put_back(end_for('push', push_end), retried, false)
  end
  put_back(front, released, true)
  add_to_total('failed', failed)
  save_batches()
end

local function renew_all(refused)
  for _, renewal in ipairs(request.renewals) do
    for _, token in ipairs(renewal.ids) do
      local batch = holding(token)
      if batch then
        renew(batch, lease_end)
      else
        append(refused, renewal.token, token)
      end
    end
  end
end

local function maintain()
  due = next_lease_end()
  if due <= now then
    recover(front, request.max_lost)
    due = next_lease_end()
  end
  is_recovering = due <= now
  due = math.min(due, trim_dead(tonumber(max_dead), tonumber(max_dead_age), dead_list) or NEVER)
  drop_unused_traces(count_notes)
end

local function claim()
  record_end('pull', pull_end)
  local new_claim = {
    name = whole(now_micros) .. '.' .. request.token,
    consumer = request.consumer,
    handle = handle,
    lease_end = lease_end,
    shared = request.shared_lease,
  }
  local held, pasts = {}, {}
  -- While there is more to recover, a claim would overtake it.
  if not paused and not is_recovering then
    local taken = take_ready(request, front)
    held, pasts = hold(new_claim, taken.payloads, taken.notes)
    only_suspects_left = taken.only_suspects_left
  end
  if #held > 0 then
    due = math.min(due, request.lease_end)
  end
  return held, pasts, { new_claim.name, #held / 2 }
end

local function claim_again(memo)
  local earlier_claim, count, held, pasts = { name = memo[1], shared = request.shared_lease }, memo[2], {}, {}
  for i = 1, count do
    local token = token_of(place_of(earlier_claim, i))
    if holding(token) then
      hand_out_again(token, lease_end, held, pasts)
    end
  end
  return held, pasts
end

local function outlook()
  local more = not paused and is_recovering
  if request.max_items > 0 then
    local is_empty = redis.call('EXISTS', key.list) == 0
    if is_empty then
      -- Any that are left belong to items that another program took.
      redis.call('UNLINK', key.list_notes)
    end
    more = more or not paused and not is_empty and not only_suspects_left
    if not more then
      mark_idle()
    end
  end
  return { more = more, paused = paused ~= false, due = due }
end

return run_exchange({
  settle = settle, renew = renew_all, maintain = maintain, claim = claim, claim_again = claim_again, outlook = outlook,
})
