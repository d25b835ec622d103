#!lua flags=allow-oom
-- Removes a waiting task.
-- Arguments: call, payload
-- Result: 1 if it was waiting, else 0; or nil if input is left, so that the call must be made again
-- include once
-- include input

local payload = next_text()

return run_once(function()
  return absorb_input() and remove_waiting(payload)
end)
