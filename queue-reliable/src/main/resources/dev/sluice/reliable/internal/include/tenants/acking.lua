-- include pending

-- Counts the acknowledged jobs of one claim. The consumer names their tenants, so that no record
-- has to be read: one for all as ack.tenant, or else by id as ack.tenants.
local function count_acks_for_tenants(ack, ids)
  local function count(name, jobs)
    local tenant = changed_tenant(name)
    tenant.jobs, tenant.in_flight = tenant.jobs - jobs, tenant.in_flight - jobs
  end
  if ack.tenant then
    return count(ack.tenant, #ids)
  end
  for _, id in ipairs(ids) do
    if ack.tenants[id] then
      count(ack.tenants[id], 1)
    end
  end
end
