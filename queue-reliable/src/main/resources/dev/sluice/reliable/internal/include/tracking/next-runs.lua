-- Stores the runs that were pushed, with a debounce, while the jobs of their ids ran.
-- include placing

-- Takes the ids in order, and what track_ending returned. Returns how many it stored.
local function start_next_runs(ids, next_runs)
  local count = 0
  for _, id in ipairs(ids) do
    if next_runs[id] then
      local first_push, record, rest_at = struct.unpack('>I6I4c0', next_runs[id])
      store(id, record, string.sub(next_runs[id], rest_at))
      redis.call('HSET', key.debounces, id, struct.pack('>I6', first_push))
      admit(id, parse(record))
      count = count + 1
    end
  end
  has_only_plain_jobs = false
  return count
end
