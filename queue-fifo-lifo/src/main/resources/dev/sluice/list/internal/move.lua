#!lua flags=allow-oom
-- Takes the next items, and puts them in another list.
-- Keys: list, meta, receipts, old_receipts, other, other_meta
-- Arguments: call, end to leave, end to arrive at, how many
-- Result: as for pop
-- include hand-over

local call, from, to, max = next_call(), next_text(), next_text(), next_number()
length_of(key.other)

-- A queue of any other style never reads the list that has its name, so items would be stranded.
local LIST_STYLES = { fifo = true, lifo = true, durable = true }
local other_style = redis.pcall('HGET', key.other_meta, 'style')
if type(other_style) == 'string' and not LIST_STYLES[other_style] then
  refuse('CONFLICT', 'The destination "' .. key.other .. '" is a queue of the style ' .. other_style
    .. ', which is not a list: name a list, or push to that queue from a handler')
end

return hand_over(call, from, max, function(payloads)
  put(key.other, to, payloads)
  -- The other list may be a queue whose consumers sleep.
  if redis.pcall('HDEL', key.other_meta, 'idle') == 1 then
    redis.pcall('PUBLISH', key.other_meta, '')
  end
end)
