#!lua flags=allow-oom
-- A consumer's round trip: settles, renews, recovers lost leases, releases due jobs, and claims.
-- Keys: all but schedules and runs
-- Arguments: call, consumer, lease, most jobs, most bytes, whether one lease serves all,
--   whether a suspect is accepted, lost leases that make a suspect, lost leases that make it dead,
--   acknowledgements { token, ids }..., other outcomes { token, ids, kind, delay, error, trace }...,
--   renewals { token, ids }...
-- Result: { claims, refused { token, id, ... }, more, paused, microseconds until something is due,
--   microseconds until a schedule is }, where -1 is never
-- include receipts
-- include settling
-- include upkeep
-- include limits
-- include claiming

local call, consumer, lease = next_call(), next_text(), next_number()
local max_jobs, max_bytes, shared_lease = next_number(), next_number(), next_flag()
local accepts_suspect, suspect_from, max_lost = next_flag(), next_number(), next_number()
local deadline = now + lease + 1

require_registered()

local earlier = recall(call)
if earlier then
  return { describe_again(earlier[2], deadline), earlier[1], 1, 0, 0, -1 }
end

local refused, read_before = {}, read
add_to_total('acked', settle_acks(refused) + settle_others(refused))
local has_settled = read > read_before + 2
renew(deadline, refused)

local limits, due = read_limits(), math.huge
local function due_at(millis)
  due = millis and math.min(due, millis * 1000) or due
end
due_at(recover_lost(max_lost))
flush_ready()
due_at(release_due())
due_at(trim_dead(limits.max_dead_age, limits.max_dead))
flush_ready()

local tokens, ids, records, blocked = {}, {}, {}, false
local limit = math.min(max_jobs, (allowance(limits)))
if limit > 0 then
  ids, records, blocked = choose(limit, max_bytes, suspect_from, accepts_suspect)
  if #ids > 0 then
    local prefix = call.lane .. '.' .. whole(now_micros)
    for i = 1, shared_lease and 1 or #ids do
      tokens[i] = string.format('%s.%03d', prefix, i - 1)
    end
    open_claims(tokens, consumer, ids, deadline)
    due_at(deadline)
  end
  spend(limits, #ids)
  -- Dropping an expired job can have started a delayed one of its group.
  due_at(earlier_due and millis_of(first_score(key.delayed) or math.huge))
end
if has_settled or #tokens > 0 then
  remember(call, { refused, tokens })
end

local allowed, allowed_at = allowance(limits)
local waiting = has_ready()
local more = waiting and allowed > 0 and not blocked
if waiting and allowed_at then
  due = math.min(due, allowed_at)
end
-- A consumer that stays for more will wake the others itself, but one that only settles may not stay.
if more or earlier_due or (waiting and allowed_at and max_jobs == 0 and has_settled) then
  wake()
end
if not more then
  mark_idle()
end

local function wait_for(micros)
  return micros == math.huge and -1 or math.max(0, micros - now_micros)
end
local held = limits.paused or limits.held_until > now
return {
  describe_claims(tokens, ids, records), refused, more and 1 or 0, held and 1 or 0,
  wait_for(due), wait_for((first_score(key.ticks) or math.huge) * 1000),
}
