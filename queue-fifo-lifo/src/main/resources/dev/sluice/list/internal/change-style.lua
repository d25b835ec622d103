#!lua flags=allow-oom
-- Marks a fifo or lifo queue as of another list style. Its items, order and totals stay.
-- Leaves a queue of any other style, and a name that is no queue, as it is.
-- Keys: meta
-- Arguments: the new style
-- Result: nil
-- include ends

local style = redis.pcall('HGET', key.meta, 'style')
if style == 'fifo' or style == 'lifo' then
  -- The default push end depends on the style, so it is recorded before the style changes.
  record_end('push', end_for('push', ''))
  redis.call('HSET', key.meta, 'style', ARGV[1])
end
