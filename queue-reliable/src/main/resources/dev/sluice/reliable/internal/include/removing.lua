-- Takes a job from where it waits, for end_jobs to end it.
-- include ending

-- The state is 'READY', 'DELAYED' or 'DEAD'.
local function take_from_its_place(id, state)
  local place = state == 'READY' and redis.call('HGET', key.places, id)
  if place then
    redis.call('ZREM', key.backlog, load_job(id).group .. '\0' .. place .. id)
    redis.call('HDEL', key.places, id)
  elseif state == 'READY' then
    remove_ready(id)
  else
    redis.call('ZREM', state == 'DEAD' and key.dead or key.delayed, id)
  end
end
