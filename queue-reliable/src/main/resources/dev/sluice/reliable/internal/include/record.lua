-- Reads a job's record, and reads and writes its tries: the part that changes.
-- include parsing
-- include tries

local function load_tries(id)
  return parse_tries(redis.call('HGET', key.tries, id))
end

local function save_tries(id, tries)
  redis.call('HSET', key.tries, id, pack_tries(tries))
end

local function count_jobs_with_tries()
  return redis.call('HLEN', key.tries)
end
