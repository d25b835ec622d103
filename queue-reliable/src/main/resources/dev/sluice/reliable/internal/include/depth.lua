-- include ready-list

local function count_ready()
  local _, stale = list_counters()
  return redis.call('LLEN', key.ready) - stale + redis.call('ZCARD', key.ranked) + redis.call('ZCARD', key.backlog)
    + redis.call('ZCARD', key.tenant_lines)
end
