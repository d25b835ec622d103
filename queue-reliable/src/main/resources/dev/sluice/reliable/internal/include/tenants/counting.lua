-- include parsing
-- include pending

-- Adds a number to one count, 'jobs' or 'in_flight', of each of these jobs' tenants.
local function count_for_tenants(ids, count, change)
  if #ids == 0 or not (tenant_changes or uses_tenants()) then
    return
  end
  for _, job in ipairs(load_jobs(ids)) do
    if job.tenant then
      local tenant = changed_tenant(job.tenant)
      tenant[count] = tenant[count] + change
    end
  end
end
