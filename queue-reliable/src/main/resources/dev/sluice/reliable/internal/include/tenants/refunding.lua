-- include parsing
-- include pending

-- Takes jobs off the claim that was being made, so that they count against no limit of their tenants.
-- With keeps_turn, a tenant that is left with nothing keeps its place in the round.
local function refund_tenants(ids, keeps_turn)
  for _, job in ipairs(tenant_changes and load_jobs(ids) or {}) do
    local tenant = changed_tenant(job.tenant or '')
    tenant.in_flight, tenant.taken = tenant.in_flight - 1, tenant.taken - 1
    if keeps_turn and tenant.taken == 0 then
      tenant.turn = false
    end
  end
end
