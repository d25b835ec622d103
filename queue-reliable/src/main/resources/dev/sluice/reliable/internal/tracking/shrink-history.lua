#!lua flags=allow-oom
-- Drops the oldest kept jobs: those beyond the queue's bounds, and at least so many.
-- Keys: meta, finished, endings
-- Arguments: how many to drop at least
-- Result: { how many it dropped, whether it has to be run again }
-- include queue
-- include tracking/history

local history = load_history()
local before = history.jobs
if before == 0 then
  return { 0, false }
end
require_registered()
history.max_jobs = math.min(history.max_jobs, math.max(0, before - ARGV[1]))
local has_more = trim_history(history)
return { before - history.jobs, has_more }
