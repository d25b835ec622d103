-- include parsing

-- How many waiting jobs a push adds for each tenant. Takes what push.lua has found out about the ids,
-- and by position the parsed records that have options.
local function count_by_tenant(ids, found, with_options)
  local counts, tenant_of = {}, {}
  local function add(name, jobs)
    counts[name] = (counts[name] or 0) + jobs
  end
  for _, expired in ipairs(found.expired) do
    add(load_job(expired.id).tenant or '', -1)
  end
  for i, id in ipairs(ids) do
    if not found.is_duplicate[i] then
      local name = with_options[i] and with_options[i].tenant or ''
      local replaced = found.is_debounced[i] and not tenant_of[id] and load_job(id)
      -- A debounced job adds none if it replaces one of the same tenant.
      if (replaced and (replaced.tenant or '') or tenant_of[id]) ~= name then
        add(name, 1)
      end
      tenant_of[id] = name
    end
  end
  return counts
end
