#!lua flags=allow-oom
-- Replaces the queue's limits, and has its consumers look at them.
-- Keys: meta
-- Arguments: field, value (empty for no limit), ...
-- Result: nil
-- include queue

require_registered()
for i = 1, #ARGV, 2 do
  local field, value = ARGV[i], ARGV[i + 1]
  if value ~= (redis.call('HGET', key.meta, field) or '') then
    if value == '' then
      redis.call('HDEL', key.meta, field)
    else
      redis.call('HSET', key.meta, field, value)
    end
    -- What was used under one rate says nothing under another. Setting the same one gives no new burst.
    if string.find(field, '^rate') then
      redis.call('HDEL', key.meta, 'rate-full-at')
    end
  end
end
mark_idle()
wake()
