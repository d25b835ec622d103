-- The ready jobs of all tenants stand in key.tenant_lines, in text order: tenant, NUL, place, id.
-- A place is 4 digits for the priority and 13 for the order, and key.tenant_places has each job's.
local LINE_PLACE_DIGITS = 17

local function id_in_line(tenant_name, member)
  return string.sub(member, #tenant_name + LINE_PLACE_DIGITS + 2)
end

-- Up to so many members of a tenant's line: its first, or those after a member.
local function read_line(tenant_name, count, after)
  local from = after and '(' .. after or '[' .. tenant_name .. '\0'
  return redis.call('ZRANGE', key.tenant_lines, from, '(' .. tenant_name .. '\1', 'BYLEX', 'LIMIT', '0', count == 1 and '1' or tostring(count))
end
