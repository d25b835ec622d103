#!lua flags=allow-oom
-- Deletes up to 1,000 of a tenant's ready jobs, with no look at any other tenant's.
-- Keys: those of every state, and those of tenants
-- Arguments: call, name
-- Result: how many were deleted
-- include once
-- include bounds
-- include ending
-- include tenants/lines

local name = next_text()

return run_once(function()
  local members, ids = read_line(name, MAX_ITEMS), {}
  for i, member in ipairs(members) do
    ids[i] = id_in_line(name, member)
  end
  if #ids > 0 then
    call_with('ZREM', key.tenant_lines, members)
    call_with('HDEL', key.tenant_places, ids)
    changed_tenant(name).ready = -#ids
    end_jobs('deleted', ids)
    flush_and_wake()
  end
  return #ids
end)
