-- Ends and renews deliveries, reading them from the arguments. Each is checked against its token.
-- include arguments
-- include claims

-- Acknowledgements of jobs with no group: by claim, with a few commands for any number of jobs.
local function settle_acks(refused)
  local ended, of_ended, acked = {}, {}, 0
  for _ = 1, next_number() do
    local token, ids = next_text(), next_list()
    if is_whole(token, #ids) then
      ended[#ended + 1], of_ended = token, joined(of_ended, ids)
    else
      ids = held_among(token, ids, refused)
      let_go(token, ids)
      erase(ids)
    end
    acked = acked + #ids
  end
  call_with('HDEL', key.holders, of_ended)
  close_claims(ended)
  erase(of_ended)
  return acked
end

local function record_failure(id, message, trace)
  local tries = load_tries(id)
  tries.failures, tries.error, tries.trace, tries.at = tries.failures + 1, message, trace, now
  save_tries(id, tries)
end

local function hold_queue(millis)
  local held_until = tonumber(redis.call('HGET', key.meta, 'held-until')) or 0
  redis.call('HSET', key.meta, 'held-until', whole(math.max(held_until, now + millis + 1)))
end

-- Every other outcome, job by job.
local function settle_others(refused)
  local acked, released, failed = {}, {}, 0
  for _ = 1, next_number() do
    local token = next_text()
    local held = held_among(token, next_list(), refused)
    local kind, delay, message, trace = next_text(), next_number(), next_text(), next_text()
    let_go(token, held)
    for _, id in ipairs(held) do
      if kind == 'RELEASE' or kind == 'HOLD_QUEUE' then
        released[#released + 1] = id
      elseif kind == 'ACK' then
        acked[#acked + 1] = id
      else
        failed = failed + 1
        record_failure(id, message, trace)
        if kind == 'DEAD' then
          bury(id, load_job(id))
        elseif delay > 0 then
          delay_until(now + delay + 1, id)
        else
          put_last(id, load_job(id).priority)
        end
      end
    end
    if kind == 'HOLD_QUEUE' and #held > 0 then
      hold_queue(delay)
    end
  end
  local groups = load_jobs(acked)
  for i, job in ipairs(groups) do
    groups[i] = job.group
  end
  release_groups(groups)
  erase(acked)
  put_back(released)
  add_to_total('failed', failed)
  return #acked
end

local function renew(deadline, refused)
  for _ = 1, next_number() do
    local token = next_text()
    if #held_among(token, next_list(), refused) > 0 then
      redis.call('ZADD', key.leases, 'XX', 'GT', whole(deadline), token)
    end
  end
end
