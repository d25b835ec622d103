#!lua flags=no-writes
-- Reads kept jobs, the newest first.
-- Keys: meta, finished, endings
-- Arguments: the score to go on below (empty to start), the most jobs to read
-- Result: { { id, score, entry }..., whether older ones may follow }
-- include bounds
-- include tracking/history-settings

local history, jobs, bytes = load_history(), {}, 0
local below, limit = ARGV[1] == '' and '+inf' or '(' .. ARGV[1], ARGV[2]
local found = history.jobs == 0 and {}
  or redis.call('ZRANGE', key.endings, below, '(' .. history.aged_score, 'BYSCORE', 'REV', 'LIMIT', '0', limit, 'WITHSCORES')
while 2 * #jobs < #found and bytes < MAX_BYTES do
  local id, score = found[2 * #jobs + 1], found[2 * #jobs + 2]
  local entry = redis.call('HGET', key.finished, id)
  jobs[#jobs + 1], bytes = { id, whole(tonumber(score)), entry }, bytes + #entry
end
return { jobs, 2 * #jobs < #found or #jobs == tonumber(limit) }
