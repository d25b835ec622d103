#!lua flags=allow-oom
-- Lets a lasting id be used again once its job has gone.
-- Keys: meta, receipts, taken
-- Arguments: call, id
-- Result: whether the id was still taken
-- include once
-- include tracking/lasting-ids

local id = next_text()

return run_once(function()
  local taken_until = tonumber(redis.call('ZSCORE', key.taken, id)) or 0
  redis.call('ZREM', key.taken, id)
  expire_lasting_ids()
  return taken_until > now and 1 or 0
end)
