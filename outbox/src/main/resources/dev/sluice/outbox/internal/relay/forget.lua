#!lua flags=allow-oom
-- Forgets rows that have been deleted, and some that a relay which died has left for too long.
-- If it forgets any, a new epoch begins. See PushGuard.
-- Keys: outbox_rows, outbox_epoch
-- Arguments: a random text, for how many milliseconds a row is remembered, the rows' tokens
-- Result: the current epoch
-- include arguments
-- include clock

-- An epoch may end at any time, which costs each relay one more reading of its rows.
local EPOCH_MILLIS = '600000'

local random, memory_millis, tokens = next_text(), next_number(), next_list()

local abandoned = redis.call('ZRANGE', key.outbox_rows, '-inf', whole(now - memory_millis), 'BYSCORE', 'LIMIT', 0, 1000)
for _, token in ipairs(abandoned) do
  table.insert(tokens, token)
end
local forgot_some = #tokens > 0 and redis.call('ZREM', key.outbox_rows, unpack(tokens)) > 0

local epoch = redis.call('HGET', key.outbox_epoch, 'epoch')
if forgot_some or not epoch then
  epoch = random .. whole(now_micros)
  redis.call('HSET', key.outbox_epoch, 'epoch', epoch)
  redis.call('PEXPIRE', key.outbox_epoch, EPOCH_MILLIS)
end
return epoch
