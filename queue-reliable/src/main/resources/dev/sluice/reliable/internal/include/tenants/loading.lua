-- Reads what is stored of tenants, and works out how many jobs each may start.
--
-- key.tenants has, by name: how many jobs it has that are not dead, how many of those are in flight,
-- ready, and could run; whether it is in key.turns; what is left of a turn that a claim cut short;
-- the microsecond at which its rate's burst is whole again; until when it is held; and its time in
-- key.tenant_timers. Jobs with no tenant count as the tenant with the empty name.
--
-- The include pending brings this into one of its functions, so a script has to include that first.
local TENANT_LAYOUT = '>I4I4I4I4BI2I7I6I6'

-- The field of key.tenant_limits for the limits that bind every tenant. No tenant can have this name.
local EVERY_TENANT = '\0'

-- Takes a value of key.tenant_limits, in which 0 stands for a limit that is not set.
local function parse_limits(packed, fallback)
  if not packed then
    return fallback
  end
  local paused, weight, max_in_flight, max_depth, rate_count, rate_period, rate_burst = cmsgpack.unpack(packed)
  return {
    paused = paused,
    weight = weight > 0 and weight or fallback.weight,
    max_in_flight = max_in_flight > 0 and max_in_flight or fallback.max_in_flight,
    max_depth = max_depth > 0 and max_depth or fallback.max_depth,
    rate_interval = rate_count > 0 and rate_period * 1000 / rate_count or fallback.rate_interval,
    rate_burst = rate_count > 0 and rate_burst or fallback.rate_burst,
    is_own = fallback.is_stored,
    is_stored = true,
  }
end

-- Adds the stored counts to what this script has changed so far, for those that are not loaded yet.
local function load_tenants(tenants)
  local names, unloaded = {}, {}
  for _, tenant in ipairs(tenants) do
    if not tenant.limits then
      names[#names + 1], unloaded[#names + 1] = tenant.name, tenant
    end
  end
  if #names == 0 then
    return
  end
  local states, has_limits = redis.call('HMGET', key.tenants, unpack(names)), redis.call('EXISTS', key.tenant_limits) == 1
  local own_limits = has_limits and redis.call('HMGET', key.tenant_limits, unpack(names)) or {}
  local common = parse_limits(has_limits and redis.call('HGET', key.tenant_limits, EVERY_TENANT), { weight = 1 })
  common.is_stored = true
  for i, tenant in ipairs(unloaded) do
    tenant.limits = own_limits[i] and parse_limits(own_limits[i], common) or common
    if states[i] then
      local jobs, in_flight, ready, runnable, has_turn, turn_left, rate_full_at, held_until, timer =
        struct.unpack(TENANT_LAYOUT, states[i])
      tenant.jobs, tenant.in_flight, tenant.ready = tenant.jobs + jobs, tenant.in_flight + in_flight, tenant.ready + ready
      tenant.stored_jobs, tenant.stored_in_flight, tenant.stored_runnable = jobs, in_flight, runnable
      tenant.has_turn, tenant.turn_left, tenant.rate_full_at, tenant.timer = has_turn == 1, turn_left, rate_full_at, timer
      tenant.held_until = math.max(tenant.held_until, held_until)
    end
  end
end

-- Jobs with no tenant stand where they do in any queue, and nothing counts them as they move. So
-- their counts are what is left of the queue's. The ready ones may include deleted entries.
local function count_jobs_of_no_tenant(tenant)
  local of_tenants = tonumber(redis.call('HGET', key.meta, 'tenant-in-flight')) or 0
  tenant.in_flight = math.max(0, redis.call('HLEN', key.holders) - of_tenants)
  tenant.ready = redis.call('LLEN', key.ready) + redis.call('ZCARD', key.ranked)
end

-- How many microseconds its rate needs to have its whole burst again.
local function rate_debt(tenant)
  local limits = tenant.limits
  return math.min(math.max(0, tenant.rate_full_at - now_micros), limits.rate_interval * limits.rate_burst)
end

-- How many jobs a loaded tenant may start now. With a 0, also what holds it back, and the
-- millisecond at which time alone will end that.
local function allowance_of(tenant)
  local limits = tenant.limits
  if limits.paused then
    return 0, 'PAUSE'
  elseif tenant.held_until > now then
    return 0, 'HOLD', tenant.held_until
  end
  local allowed = limits.max_in_flight and limits.max_in_flight - tenant.in_flight or math.huge
  if allowed <= 0 then
    return 0, 'MAX_IN_FLIGHT'
  elseif not limits.rate_interval then
    return allowed
  end
  local credit = limits.rate_interval * limits.rate_burst - rate_debt(tenant)
  local tokens = math.floor(credit / limits.rate_interval + 1e-9)
  if tokens <= 0 then
    return 0, 'RATE', math.ceil((now_micros + limits.rate_interval - credit) / 1000)
  end
  return math.min(allowed, tokens)
end
