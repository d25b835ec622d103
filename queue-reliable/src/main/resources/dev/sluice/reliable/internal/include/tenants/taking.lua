-- Takes ready jobs by going round the tenants. A turn is as many jobs as the tenant's weight.
-- include exchange/ordering
-- include exchange/past-suspects
-- include tenants/lines
-- include tenants/loading
-- include tenants/turns

-- Shares out up to limit jobs. Sets each tenant's share, and returns the tenant of each job in order.
local function deal(tenants, limit)
  local order, dealt, active = {}, 0, {}
  for _, tenant in ipairs(tenants) do
    tenant.share, tenant.room = 0, math.min(tenant.ready, (allowance_of(tenant)))
    active[#active + 1] = tenant.room > 0 and tenant or nil
  end
  while #active > 0 and dealt < limit do
    local with_room = {}
    for _, tenant in ipairs(active) do
      local whole_turn = tenant.turn_left > 0 and tenant.turn_left or tenant.limits.weight
      local wanted = math.min(#tenants == 1 and limit - dealt or whole_turn, tenant.room - tenant.share)
      local count = math.min(wanted, limit - dealt)
      for i = dealt + 1, dealt + count do
        order[i] = tenant
      end
      dealt, tenant.share, tenant.turn_left = dealt + count, tenant.share + count, wanted - count
      if tenant.turn_left == 0 then
        tenant.turn = next_turn()
      end
      with_room[#with_room + 1] = tenant.share < tenant.room and tenant or nil
      if dealt == limit then
        break
      end
    end
    active = with_room
  end
  return order
end

-- Returns up to a tenant's share of ids from its line, and adds their members to those taken. If
-- some job has tries, it goes past the suspects that this claim can't take.
local function take_from_line(tenant, taken_members, tries)
  local ids, passed, members = {}, 0, {}
  repeat
    local count = tenant.share - #ids + passed
    members = read_line(tenant.name, count, members[#members])
    local read_ids = {}
    for i = 1, #members do
      read_ids[i] = id_in_line(tenant.name, members[i])
    end
    if not tries then
      return read_ids, joined(taken_members, members)
    end
    read_tries_into(tries, read_ids)
    for i, id in ipairs(read_ids) do
      if #ids < tenant.share and (not tries[id] or may_take(request, tries[id].lost)) then
        ids[#ids + 1], taken_members[#taken_members + 1] = id, members[i]
      elseif #ids < tenant.share then
        passed = passed + 1
      end
    end
  until #ids == tenant.share or #members < count or passed >= MAX_ITEMS
  return ids, taken_members
end

local function charge(tenant, jobs)
  tenant.ready, tenant.in_flight = tenant.ready - jobs, tenant.in_flight + jobs
  if tenant.limits.rate_interval and jobs > 0 then
    tenant.rate_full_at = now_micros + math.ceil(rate_debt(tenant) + jobs * tenant.limits.rate_interval)
  end
end

local function take_from_tenants(names, limit, tries, has_stale_entries)
  local tenants, members = {}, {}
  for i, name in ipairs(names) do
    tenants[i] = changed_tenant(name)
  end
  load_tenants(tenants)
  if tenant_changes.by_name[''] then
    count_jobs_of_no_tenant(tenant_changes.by_name[''])
  end
  local order = deal(tenants, limit)
  for _, tenant in ipairs(tenants) do
    if tenant.share > 0 then
      if tenant.name ~= '' then
        tenant.ids, members = take_from_line(tenant, members, tries)
      else
        tenant.ids = tries and pop_past_suspects(tenant.share, tries, has_stale_entries)
          or pop_ready(tenant.share, has_stale_entries)
      end
      charge(tenant, #tenant.ids)
      tenant.share = 0
    end
  end

  -- The jobs run in the order that they were dealt, so no tenant waits for another's whole share.
  local ids = #tenants == 1 and tenants[1].ids or {}
  for i = 1, #tenants > 1 and #order or 0 do
    local tenant = order[i]
    tenant.share = tenant.share + 1
    ids[#ids + 1] = tenant.ids[tenant.share]
  end
  call_with('ZREM', key.tenant_lines, members)
  call_with('HDEL', key.tenant_places, ids)
  return ids, #order > 0
end

-- Removes and returns up to limit ids. Also returns the tries by id if any job has some, and whether
-- only suspects that this claim can't take are ready.
local function take_by_turns(limit, has_stale_entries)
  local tries = redis.call('EXISTS', key.tries) == 1 and {} or nil
  local looked_at, count, has_met_suspects = 0, math.max(2, limit), false
  repeat
    local names = redis.call('ZRANGE', key.turns, whole(looked_at), whole(looked_at + count - 1))
    if #names == 0 then
      break
    end
    local ids, has_dealt = take_from_tenants(names, limit, tries, has_stale_entries)
    if #ids > 0 then
      return ids, tries, false
    end
    looked_at, has_met_suspects = looked_at + #names, has_met_suspects or tries and has_dealt
  until looked_at >= MAX_ITEMS
  return {}, tries, has_met_suspects or false
end
