#!lua flags=no-writes
-- Reads a page of the dead jobs, from the newest back.
-- Keys: jobs, overflow, tries, and those of the delayed, dead and held jobs
-- Arguments: score (empty at the start) and id of the last job read, most jobs, payload bytes, most bytes
-- Result: { now, jobs, { score, id } of the last one if more follow }
-- include arguments
-- include describing
local score, last = next_text(), next_text()
local limit, payload_bytes, max_bytes = next_number(), next_number(), next_number()

local from = 0
if score ~= '' and tonumber(redis.call('ZSCORE', key.dead, last)) == tonumber(score) then
  from = redis.call('ZCARD', key.dead) - redis.call('ZRANK', key.dead, last)
elseif score ~= '' then
  -- The cursor's job has left, so those that share its score are read again rather than missed.
  from = redis.call('ZCOUNT', key.dead, '(' .. score, '+inf')
end

local members = redis.call('ZRANGE', key.dead, whole(from), whole(from + limit - 1), 'REV', 'WITHSCORES')
local jobs, bytes = {}, 0
while 2 * #jobs < #members and bytes < max_bytes do
  last, score = members[2 * #jobs + 1], members[2 * #jobs + 2]
  local job, size = describe(last, payload_bytes)
  jobs[#jobs + 1], bytes = job, bytes + size
end
return { now, jobs, from + #jobs < redis.call('ZCARD', key.dead) and { whole(score), last } or {} }
