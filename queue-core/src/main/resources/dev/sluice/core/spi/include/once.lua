-- The guards of a script that changes a queue: the queue is still the one that the caller opened,
-- and a repeated call gets its first answer.
-- include receipts
-- include queue

-- The script's Call comes first among its arguments.
local call = next_call()

-- Returns what change() returns. If that is false, nothing was done and the call may be made again.
local function run_once(change)
  require_registered()
  local earlier = recall(call)
  if earlier then
    return earlier
  end
  local answer = change()
  return answer and remember(call, answer)
end
