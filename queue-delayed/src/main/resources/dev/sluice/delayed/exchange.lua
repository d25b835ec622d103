#!lua flags=allow-oom
-- Settles, renews, recovers lost leases, absorbs input, and claims.
-- Arguments: call, group, consumer, token, most items, lease, takes a suspect, suspect from,
--   most lost leases; the acks' ids, their tokens; a count of other outcomes, each as id, token,
--   kind, delay, error, stack trace; the renewals' ids, their tokens
-- Result: the positions of refused acks, outcomes and renewals, counted through from 0;
--   claims, each as id, payload, start, { failures, lost leases, error } or nil;
--   more; milliseconds until something is due, or nil; paused
-- include receipts
-- include input
-- include recovery
-- include claim

local call, group_name = next_call(), next_text()
local request = {
  consumer = next_text(),
  token = next_text(),
  limit = next_number(),
  lease = next_number(),
  takes_suspect = next_flag(),
  suspect_from = next_number(),
}
local max_lost = next_number()
local refused, position = {}, 0

local function is_held(holder, token)
  if holder ~= token then
    refused[#refused + 1] = position
  end
  position = position + 1
  return holder == token
end

local function next_held_ids()
  local ids, tokens, held = next_list(), next_list(), {}
  for i, holder in ipairs(#ids > 0 and redis.call('HMGET', key.holders, unpack(ids)) or {}) do
    if is_held(holder, tokens[i]) then
      held[#held + 1] = ids[i]
    end
  end
  return held
end

local function settle()
  local acked, failed = next_held_ids(), 0
  if #acked > 0 then
    remove_entries(acked)
  end
  for _ = 1, next_number() do
    local id, token, kind, delay = next_text(), next_text(), next_text(), next_number()
    local reason, stack_trace = next_text(), next_text()
    if is_held(redis.call('HGET', key.holders, id), token) then
      if kind == 'RELEASE' then
        deliver_again(id, 0)
      else
        local past = tries_of(id)
        past, failed = { past[1] + 1, past[2], reason, stack_trace, now }, failed + 1
        if kind == 'RETRY' then
          deliver_again(id, delay == 0 and now or now + delay + 1, past)
        else
          bury(id, past)
        end
      end
    end
  end
  add_to_total('acked', #acked)
  add_to_total('failed', failed)
end

local function renew()
  local leases, lease_end = {}, whole(now + request.lease)
  for i, id in ipairs(next_held_ids()) do
    leases[2 * i - 1], leases[2 * i] = lease_end, id
  end
  if #leases > 0 then
    redis.call('ZADD', key.leases, 'GT', unpack(leases))
  end
end

-- Entries that an outside consumer acknowledged but left in the stream.
local function drop_acknowledged()
  local length = redis.call('XLEN', key.ready)
  if length > 0 and read_group() == 0 and redis.call('EXISTS', key.again) == 0 then
    redis.call('XTRIM', key.ready, 'MAXLEN', whole(math.max(0, length - STEP)))
  end
end

local function millis_until_due()
  local function first_score(set, from)
    local first = redis.call('ZRANGE', set, from, '+inf', 'BYSCORE', 'LIMIT', 0, 1, 'WITHSCORES')
    return tonumber(first[2]) or math.huge
  end
  local wait = math.min(
    first_score(key.leases, '-inf') - now,
    first_score(key.again, '(' .. whole(now)) - now,
    ((next_start() or math.huge) - now_nanos) / 1000000)
  return wait < math.huge and math.max(0, math.ceil(wait))
end

require_registered()
join_group(group_name)
local paused = redis.call('HEXISTS', key.meta, 'paused') == 1
local receipt, tasks, barred = recall(call), {}, false
if receipt then
  refused, tasks = receipt[1], claim_as_before(request, receipt[2])
else
  settle()
  renew()
  recover(request.lease, max_lost)
  local absorbed = absorb_input()
  if request.limit > 0 and not paused then
    tasks, barred = claim(request, absorbed)
  end
  remember(call, { refused, column(tasks, 'id') })
end

local has_input = redis.call('EXISTS', key.input) == 1
local has_work = has_input or count_due() > 0
  or redis.call('ZCOUNT', key.again, '-inf', whole(now)) > 0 or has_unread()
local more = has_work and not paused and not barred
if more then
  wake()
else
  mark_idle()
end
if not has_work then
  drop_acknowledged()
end

local claims = {}
for i, task in ipairs(tasks) do
  claims[4 * i - 3], claims[4 * i - 2], claims[4 * i - 1] = task.id, task.payload, task.start
  claims[4 * i] = task.past and { unpack(task.past, 1, 3) } or false
end
return { refused, claims, more, has_input and 0 or millis_until_due(), paused }
