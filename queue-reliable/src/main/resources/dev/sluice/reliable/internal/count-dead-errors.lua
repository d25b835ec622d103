#!lua flags=no-writes
-- Counts a page of the dead jobs by error, from the newest back. It reads no payload or stack trace.
-- Keys: tries, traces, dead
-- Arguments: score (empty at the start) and id of the last job read, most jobs, most bytes
-- Result: { { { error, jobs, time of the last failure }, ... }, { score, id } of the last job if more follow }
-- include arguments
-- include clock
-- include tries
local score, last, limit, max_bytes = next_text(), next_text(), next_number(), next_number()

local size, from = redis.call('ZCARD', key.dead), 0
if score ~= '' and tonumber(redis.call('ZSCORE', key.dead, last)) == tonumber(score) then
  from = size - redis.call('ZRANK', key.dead, last)
elseif score ~= '' then
  -- The cursor's job has left, so those that share its score are read again rather than missed.
  from = redis.call('ZCOUNT', key.dead, '(' .. score, '+inf')
end

local ids = redis.call('ZRANGE', key.dead, whole(from), whole(from + limit - 1), 'REV')
local tallies, by_error, read, bytes = {}, {}, 0, 0
-- Sizes show only once they are read, so it reads in chunks.
local CHUNK = 50
while read < #ids and bytes < max_bytes do
  for _, packed in ipairs(redis.call('HMGET', key.tries, unpack(ids, read + 1, math.min(#ids, read + CHUNK)))) do
    local tries = parse_tries(packed)
    local message = read_failure(tries, false)
    local tally = by_error[message]
    if not tally then
      tally = { message, 0, 0 }
      by_error[message], tallies[#tallies + 1], bytes = tally, tally, bytes + #message
    end
    tally[2], tally[3] = tally[2] + 1, math.max(tally[3], tries.at)
    read, bytes = read + 1, bytes + (packed and #packed or 0)
  end
end
return { tallies, from + read < size and { whole(tonumber(redis.call('ZSCORE', key.dead, ids[read]))), ids[read] } or {} }
