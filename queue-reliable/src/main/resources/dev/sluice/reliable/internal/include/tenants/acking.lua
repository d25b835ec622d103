-- include pending

-- Counts the acknowledged jobs of one claim. The consumer names their tenants, so that no record
-- has to be read: one for all as ack.tenant, or else by id as ack.tenants.
local function count_acks_for_tenants(ack, ids)
  local jobs = ack.tenant and #ids or 1
  for i = 1, ack.tenant and 1 or #ids do
    local name = ack.tenant or ack.tenants[ids[i]]
    if name then
      local tenant = changed_tenant(name)
      tenant.jobs, tenant.in_flight = tenant.jobs - jobs, tenant.in_flight - jobs
    end
  end
end
