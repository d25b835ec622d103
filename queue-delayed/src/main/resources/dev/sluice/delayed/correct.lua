#!lua
-- Makes a new payload ready in the place of a dead task.
-- Arguments: call, group, the task's id in the dead stream, payload
-- Result: whether the task was still there
-- include once
-- include flight

local group_name, id, payload = next_text(), next_text(), next_text()

return run_once(function()
  join_group(group_name)
  local task = read_dead(id)
  if not task then
    return 0
  end
  add_ready(payload, stamp(0))
  remove_dead({ task })
  wake()
  return 1
end)
