-- Adds to the dead stream.
-- include tries

local function add_dead(payload, start, tries)
  redis.call('XADD', key.dead, '*', 'payload', payload, 'start_at', start, 'failures', tries.failures,
    'lost_leases', tries.lost, 'error', tries.error, 'stack_trace', tries.trace, 'failed_at', whole(tries.at))
end
