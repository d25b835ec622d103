#!lua
-- Adds tasks, after what outside producers added before.
-- Arguments: call, queue name, replace, maximum length or 0, how many tasks will follow; for each
--   task its payload and its start: Unix nanoseconds, or "+" and a delay in milliseconds
-- Result: a 1 for each new task and a 0 for each other, as one string;
--   or nil if nothing was added because input is left, so that the call must be made again
-- include once
-- include input

local name, replace = next_text(), next_flag()
local max_length, following = next_number(), next_number()

return run_once(function()
  if not absorb_input() then
    return false
  end

  local tasks = {}
  while has_next() do
    local payload, start = next_text(), next_text()
    local delay = start:match('^%+(%d+)')
    tasks[#tasks + 1] =
      { payload = payload, start = delay and stamp(delay) or start, stamped = delay, replace = replace }
  end

  local added = mark_new(tasks)
  if max_length > 0 and added > 0 then
    local length = redis.call('ZCARD', key.waiting) + redis.call('XLEN', key.ready)
    if length + added + following > max_length then
      refuse('FULL', 'Queue "' .. name .. '" has ' .. whole(length) .. ' of at most ' .. whole(max_length)
        .. ' tasks, and no room for ' .. whole(added + following) .. ' more')
    end
  end
  put_waiting(tasks)
  add_to_total('pushed', added)

  local flags = {}
  for i, task in ipairs(tasks) do
    flags[i] = task.new and '1' or '0'
  end
  return table.concat(flags)
end)
