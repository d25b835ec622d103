-- Takes ready jobs in the order of service, where no job has tries.
-- include popping
-- include timeline

-- Removes and returns up to limit ids, in the order of service.
local function pop_ready(limit, has_stale_entries)
  local ids = pop_until(key.ranked, '(0', limit)
  if #ids < limit then
    ids = joined(ids, pop_list(limit - #ids, has_stale_entries))
  end
  if #ids < limit and redis.call('EXISTS', key.ready) == 0 then
    ids = joined(ids, pop_until(key.ranked, '+inf', limit - #ids))
  end
  return ids
end
