-- Stores what a script has changed about tenants, and decides for each whether it has a turn.
-- key.tenant_timers has the tenants that time alone will change, and key.tenant_backlogs has those
-- with a name by how many of their jobs wait.
-- include tenants/loading
-- include tenants/turns

-- When a tenant has to be looked at again, or 0. One with no jobs is kept only while that matters
-- to its rate or its hold, or it could escape them by pushing one job at a time.
local function timer_for(tenant, allowed_at)
  if tenant.ready > 0 then
    return allowed_at or 0
  elseif tenant.jobs > 0 then
    return 0
  end
  local matters_until = math.max(math.ceil(tenant.rate_full_at / 1000), tenant.held_until)
  return matters_until > now and matters_until or 0
end

local function save_tenant(tenant, writes)
  local name, limits = tenant.name, tenant.limits
  local allowed, _, allowed_at = allowance_of(tenant)
  local has_turn, timer = tenant.ready > 0 and allowed > 0, timer_for(tenant, allowed_at)
  if has_turn and (tenant.turn or not tenant.has_turn) then
    append(writes.turns, whole(tenant.turn or next_turn()), name)
  elseif tenant.has_turn and not has_turn then
    table.insert(writes.lost_turns, name)
  end
  if timer ~= tenant.timer and timer > 0 then
    append(writes.timers, whole(timer), name)
    -- A consumer that has just claimed learns of the timer from its answer. Sleeping ones must be told.
    earlier_due = earlier_due or tenant.ready > 0 and not tenant.turn
  elseif timer ~= tenant.timer then
    table.insert(writes.ended_timers, name)
  end

  local runnable = has_turn and name ~= '' and math.min(tenant.ready, allowed) or 0
  writes.runnable = writes.runnable + runnable - tenant.stored_runnable
  if tenant.jobs > 0 or tenant.ready > 0 or timer > 0 then
    append(writes.states, name, struct.pack(TENANT_LAYOUT, tenant.jobs, name ~= '' and tenant.in_flight or 0, tenant.ready,
      runnable, has_turn and 1 or 0, tenant.turn_left, tenant.rate_full_at, tenant.held_until, timer))
  else
    table.insert(writes.gone, name)
  end

  local waiting = tenant.jobs - tenant.in_flight
  if name == '' then
    return
  elseif tenant.jobs == 0 and not limits.is_own then
    table.insert(writes.unlisted, name)
  elseif tenant.stored_jobs == 0 or waiting ~= tenant.stored_jobs - tenant.stored_in_flight then
    append(writes.backlogs, tostring(waiting), name)
  end
end

local function add_to_meta(field, change)
  if change ~= 0 and redis.call('HINCRBY', key.meta, field, whole(change)) == 0 then
    redis.call('HDEL', key.meta, field)
  end
end

-- Once only jobs with no tenant are left, and no limit, the queue works as if it never had tenants.
local function forget_turns_if_unneeded()
  if redis.call('HLEN', key.tenants) == 1 and redis.call('HEXISTS', key.tenants, '') == 1
    and redis.call('EXISTS', key.tenant_limits, key.tenant_timers) == 0 then
    redis.call('UNLINK', key.tenants, key.turns)
  end
end

local function save_tenants(changes)
  call_with('ZADD', key.tenant_lines, changes.members)
  call_with('HSET', key.tenant_places, changes.places)
  load_tenants(changes)
  local writes = {
    states = {}, gone = {}, turns = {}, lost_turns = {}, timers = {}, ended_timers = {}, backlogs = {}, unlisted = {}, runnable = 0,
  }
  local jobs, in_flight = 0, 0
  for _, tenant in ipairs(changes) do
    if tenant.name ~= '' then
      jobs, in_flight = jobs + tenant.jobs - tenant.stored_jobs, in_flight + tenant.in_flight - tenant.stored_in_flight
      save_tenant(tenant, writes)
    end
  end
  add_to_meta('tenant-jobs', jobs)
  add_to_meta('tenant-in-flight', in_flight)
  add_to_meta('tenant-runnable', writes.runnable)
  local no_tenant = changes.by_name['']
  if no_tenant then
    count_jobs_of_no_tenant(no_tenant)
    save_tenant(no_tenant, writes)
  end

  call_with('HSET', key.tenants, writes.states)
  call_with('HDEL', key.tenants, writes.gone)
  call_with('ZADD', key.turns, writes.turns)
  call_with('ZREM', key.turns, writes.lost_turns)
  call_with('ZADD', key.tenant_timers, writes.timers)
  call_with('ZREM', key.tenant_timers, writes.ended_timers)
  call_with('ZADD', key.tenant_backlogs, writes.backlogs)
  call_with('ZREM', key.tenant_backlogs, writes.unlisted)
  if no_tenant or #writes.gone > 0 then
    forget_turns_if_unneeded()
  end
end
