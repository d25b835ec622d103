#!lua flags=no-writes
-- Reads what every style keeps in its meta hash.
-- Keys: meta
-- Result: { now, { paused, stuck-after, pushed, acked, failed, lost, dropped } }
-- include clock

return {
  now,
  redis.call('HMGET', key.meta, 'paused', 'stuck-after', 'pushed', 'acked', 'failed', 'lost', 'dropped'),
}
