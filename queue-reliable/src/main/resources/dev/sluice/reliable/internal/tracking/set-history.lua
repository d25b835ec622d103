#!lua flags=allow-oom
-- Replaces the history's settings.
-- Keys: meta, finished, endings
-- Arguments: whether all jobs are kept, maximum age, jobs and bytes
-- Result: nil
-- include tracking/format
-- include tracking/history

require_registered()
if ARGV[1] == '1' then
  raise_format()
end
redis.call('HSET', key.meta,
  'history', ARGV[1], 'history-max-age', ARGV[2], 'history-max-jobs', ARGV[3], 'history-max-bytes', ARGV[4])
local newest = redis.call('ZRANGE', key.endings, '-1', '-1', 'WITHSCORES')[2]
if newest then
  expire_history_in(math.max(1, math.ceil(newest / 1000) + ARGV[2] - now))
end
