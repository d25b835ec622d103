#!lua flags=allow-oom
-- Raises the current block, and takes one step of the items that it has passed.
-- Arguments: block
-- Result: the current block; whether no passed item is left
-- include passed
-- include ready-since

require_registered()
if tonumber(ARGV[1]) >= next_block then
  if redis.call('ZCOUNT', key.items, '(' .. whole(next_block), whole(ARGV[1] + 1)) > 0 then
    note_older_items_coming()
  end
  redis.call('HSET', key.meta, 'block', ARGV[1])
  next_block = ARGV[1] + 1
end
local done = move_passed()
if done and count_processable() > 0 then
  wake()
end
return { whole(next_block - 1), done }
