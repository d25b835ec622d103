-- Takes ready jobs by going round the tenants. A turn is as many jobs as the tenant's weight.
-- Of a tenant, room is how many jobs it could take, share how many it is dealt, line what was read
-- for that share, and taken how many of those the claim has.
-- include exchange/ordering
-- include exchange/past-suspects
-- include tenants/lines
-- include tenants/loading
-- include tenants/turns

-- From so many on, a line's first members go more quickly by their ranks than by their names.
local LONG_SHARE = 8

-- Shares out up to limit jobs among the tenants that have room. Returns the tenant of each job in order.
local function deal(tenants, limit)
  local order, dealt, active = {}, 0, tenants
  while #active > 0 and dealt < limit do
    local with_room = {}
    for i = 1, #active do
      local tenant = active[i]
      local room, left = tenant.room - tenant.share, limit - dealt
      if room > 0 and left > 0 then
        local whole_turn = #tenants == 1 and left or tenant.turn_left > 0 and tenant.turn_left or tenant.limits.weight
        local wanted = whole_turn < room and whole_turn or room
        local count = wanted < left and wanted or left
        for place = dealt + 1, dealt + count do
          order[place] = tenant
        end
        dealt, tenant.share, tenant.turn_left = dealt + count, tenant.share + count, wanted - count
        if count == wanted then
          tenant.turn = next_turn()
        end
        if count < room then
          with_room[#with_room + 1] = tenant
        end
      end
    end
    active = with_room
  end
  return order
end

-- A search is what one claim knows: { tries (by id, or nil if no job has any), has_stale_entries,
-- passed (how many suspects it went past), has_more (whether it stopped short of jobs that it could take) }.

-- Reads a tenant's share of members, past the suspects that this claim can't take.
local function read_past_suspects(tenant, search)
  local line, members, tries, passed_before = {}, {}, search.tries, search.passed
  repeat
    local count, ids = tenant.share - #line + search.passed - passed_before, {}
    members = read_line(tenant.name, count, members[#members])
    for i = 1, #members do
      ids[i] = id_in_line(tenant.name, members[i])
    end
    read_tries_into(tries, ids)
    for i, id in ipairs(ids) do
      if #line < tenant.share and (not tries[id] or may_take(request, tries[id].lost)) then
        line[#line + 1] = members[i]
      elseif #line < tenant.share then
        search.passed = search.passed + 1
      end
    end
  until #line == tenant.share or #members < count or search.passed >= MAX_ITEMS
  return line
end

local function pop_jobs_of_no_tenant(count, search)
  if not search.tries then
    return pop_ready(count, search.has_stale_entries)
  end
  local ids, only_suspects_left = pop_past_suspects(count, search.tries, search.has_stale_entries)
  search.passed = search.passed + (only_suspects_left and 1 or 0)
  search.has_more = search.has_more or not only_suspects_left
  return ids
end

-- Takes each tenant's share. The jobs run in the order that they were dealt, so no tenant waits for
-- another's whole share.
local function take_shares(tenants, order, search)
  local members = {}
  for i = 1, #tenants do
    local tenant = tenants[i]
    if tenant.share > 0 then
      local name, passed = tenant.name, search.passed
      local line = name == '' and pop_jobs_of_no_tenant(tenant.share, search)
        or search.tries and read_past_suspects(tenant, search) or read_line(name, tenant.share)
      if name ~= '' and #line >= LONG_SHARE and search.passed == passed then
        local first = redis.call('ZRANK', key.tenant_lines, line[1])
        redis.call('ZREMRANGEBYRANK', key.tenant_lines, whole(first), whole(first + #line - 1))
      elseif name ~= '' then
        for j = 1, #line do
          members[#members + 1] = line[j]
        end
      end
      tenant.line, tenant.room, tenant.share = line, 0, 0
      tenant.ready, tenant.in_flight = tenant.ready - #line, tenant.in_flight + #line
    end
  end

  local ids, count, sub = {}, 0, string.sub
  for i = 1, #order do
    local tenant = order[i]
    local name, member = tenant.name, tenant.line[tenant.taken + 1]
    if member then
      count, tenant.taken = count + 1, tenant.taken + 1
      ids[count] = name == '' and member or sub(member, #name + LINE_PLACE_DIGITS + 2)
    end
  end
  call_with('ZREM', key.tenant_lines, members)
  call_with('HDEL', key.tenant_places, ids)
  return ids
end

local function take_from_tenants(names, limit, search)
  local tenants = {}
  for i = 1, #names do
    tenants[i] = changed_tenant(names[i])
  end
  load_tenants(tenants)
  if tenant_changes.by_name[''] then
    count_jobs_of_no_tenant(tenant_changes.by_name[''])
  end
  for i = 1, #tenants do
    local tenant = tenants[i]
    local allowed = allowance_of(tenant)
    tenant.room = tenant.ready < allowed and tenant.ready or allowed
  end
  -- If those that were dealt jobs have none to give, the others are dealt again.
  local order, ids
  repeat
    order = deal(tenants, limit)
    ids = take_shares(tenants, order, search)
  until #ids > 0 or #order == 0 or search.passed >= 2 * MAX_ITEMS
  return ids
end

-- Removes and returns up to limit ids. Also returns the tries by id if any job has some, and whether
-- only suspects that this claim can't take are ready.
local function take_by_turns(limit, has_stale_entries)
  local search = { tries = redis.call('EXISTS', key.tries) == 1 and {} or nil, has_stale_entries = has_stale_entries, passed = 0 }
  local looked_at, count, ids = 0, math.max(2, limit), {}
  while #ids == 0 and looked_at < MAX_ITEMS and search.passed < 2 * MAX_ITEMS do
    local names = redis.call('ZRANGE', key.turns, whole(looked_at), whole(looked_at + count - 1))
    if #names == 0 then
      break
    end
    ids, looked_at = take_from_tenants(names, limit, search), looked_at + #names
  end
  return ids, search.tries, #ids == 0 and search.passed > 0 and not search.has_more
end
