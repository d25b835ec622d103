-- Describes an item in flight as { token, size, payload, note or nil, hold }.
-- include admin-tries
-- include batches

local function held_row(token, cut)
  local payload, note = read_held(token)
  local batch = holding(token)
  batch.hold = batch.hold or describe_hold(batch)
  return { token, #payload, string.sub(payload, 1, cut), note and describe_tries(note), batch.hold }
end
