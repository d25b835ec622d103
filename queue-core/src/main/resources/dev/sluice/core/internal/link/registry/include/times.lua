-- Consumers' reports of wait and run times: a stream of the last 5 minutes, and of 1,000 entries at most.
-- include clock
local KEPT_MILLIS = 300000

-- A consumer must stay on the list even if its user may not write the stream, so errors are ignored.
local function report_times(times)
  if times ~= '' then
    redis.pcall('XADD', key.timings, 'MAXLEN', '1000', '*', 'times', times)
    redis.pcall('XTRIM', key.timings, 'MINID', whole(now - KEPT_MILLIS))
    redis.pcall('PEXPIRE', key.timings, whole(KEPT_MILLIS))
  end
end
