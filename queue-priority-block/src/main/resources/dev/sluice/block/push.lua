#!lua
-- Adds items: all, or none if one is stale or finds its class full.
-- Arguments: call, queue name; the limits: processable low, high, not processable low, high;
--   how many more like the last will follow; for each item its first block and its member,
--   whose submission time is filled in here
-- Result: the first item's submission in Unix microseconds; each other is a nanosecond later
-- include once
-- include members

local name = next_text()
local function next_class(label)
  return { label = label, low = next_number(), high = next_number() }
end
local processable, later = next_class('processable'), next_class('not yet processable')
local following = next_number()

local function admit(first, member, count)
  if last_block_of(member) < next_block then
    refuse('INVALID', 'The block range ' .. whole(first) .. '-' .. whole(last_block_of(member))
      .. ' is stale: queue "' .. name .. '" is at block ' .. whole(next_block - 1))
  end
  local class = first <= next_block and processable or later
  local priority = member:byte() == 0 and 'high' or 'low'
  class.count = class.count + count
  if class.count > class[priority] then
    refuse('FULL', 'Queue "' .. name .. '" is full: it has ' .. whole(class.stored) .. ' ' .. class.label
      .. ' items, and ' .. whole(class.count - class.stored) .. ' more would pass the limit of '
      .. whole(class[priority]) .. ' for ' .. priority .. ' priority')
  end
end

return run_once(function()
  processable.count = count_processable()
  later.count = redis.call('ZCARD', key.items) - processable.count
  processable.stored, later.stored = processable.count, later.count

  local entries, next_score = {}, whole(next_block)
  while has_next() do
    local first, member = next_text(), next_text()
    admit(tonumber(first), member, has_next() and 1 or 1 + following)
    entries[#entries + 1] = tonumber(first) <= next_block and next_score or first
    entries[#entries + 1] = member
  end

  local micros, submission = reserve_submissions()
  for i = 2, #entries, 2 do
    entries[i] = entries[i]:sub(1, 3) .. submission(i / 2 - 1) .. entries[i]:sub(12)
  end
  redis.call('ZADD', key.items, unpack(entries))
  redis.call('HSET', key.meta, 'capacity',
    table.concat({ processable.low, processable.high, later.low, later.high }, ' '))
  add_to_total('pushed', #entries / 2)
  if processable.count > processable.stored then
    wake()
  end
  return whole(micros)
end)
