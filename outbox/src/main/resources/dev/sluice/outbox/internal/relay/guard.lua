#!lua
-- Runs a queue's push script only if none of the rows has been pushed before. See PushGuard.
-- Keys: outbox_rows, outbox_epoch, and those of the push script
-- Arguments, in guard_args: the epoch that the relay saw before it read the rows, for how many
--   milliseconds a row is remembered, then each row's token
-- Result: { 1, the push script's result }; or { 0, the indexes, from 0, of the rows that were
--   pushed before }; or { 0, {} } if the epoch has ended
-- include clock
-- include variadic

local epoch, memory_millis = guard_args[1], guard_args[2]
local tokens = { unpack(guard_args, 3) }

local function remember(some_tokens)
  local entries, score = {}, whole(now)
  for _, token in ipairs(some_tokens) do
    append(entries, score, token)
  end
  add_batch(key.outbox_rows, entries)
  redis.call('PEXPIRE', key.outbox_rows, memory_millis)
end

if redis.call('HGET', key.outbox_epoch, 'epoch') ~= epoch then
  return { 0, {} }
end

local known_indexes, known_tokens = {}, {}
for i, pushed_at in ipairs(redis.call('ZMSCORE', key.outbox_rows, unpack(tokens))) do
  if pushed_at then
    table.insert(known_indexes, i - 1)
    table.insert(known_tokens, tokens[i])
  end
end
if #known_tokens > 0 then
  -- The rows still exist, so their time starts again. This also gives WAIT a write to wait for.
  remember(known_tokens)
  return { 0, known_indexes }
end

local result = push()
remember(tokens)
return { 1, result }
