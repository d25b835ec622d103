#!lua flags=no-writes
-- Reads the history's settings and size.
-- Keys: meta, finished, endings
-- Result: { whether all jobs are kept, maximum age, jobs and bytes, present jobs and bytes,
--   how many jobs were ever cancelled }
-- include tracking/history-settings

local history = load_history()
local jobs = history.jobs > 0 and redis.call('ZCOUNT', key.endings, '(' .. history.aged_score, '+inf') or 0
return {
  history.keeps_all, history.max_age, history.max_jobs, history.max_bytes,
  jobs, history.bytes, redis.call('HGET', key.meta, 'cancelled'),
}
