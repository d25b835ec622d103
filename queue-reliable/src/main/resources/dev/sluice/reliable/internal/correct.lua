#!lua
-- Replaces the payload of a job that is still dead of the failure that someone saw.
-- Keys: meta, jobs, overflow, tries, dead
-- Arguments: id, time of the failure (0 for none), record without the time, rest of the payload
-- Result: whether it did
-- include arguments
-- include queue
-- include record
local id, failed_at, body, rest = next_text(), next_number(), next_text(), next_text()
require_registered()
if not redis.call('ZSCORE', key.dead, id) or load_tries(id).at ~= failed_at then
  return 0
end
redis.call('HSET', key.jobs, id, string.sub(redis.call('HGET', key.jobs, id), 1, 6) .. body)
if rest == '' then
  redis.call('HDEL', key.overflow, id)
else
  redis.call('HSET', key.overflow, id, rest)
end
return 1
