#!lua flags=allow-oom
-- Deletes all items in flight.
-- Keys: those of items in flight, meta, receipts, old_receipts
-- Arguments: call
-- Result: how many there were
-- include once
-- include notes

return run_once(function()
  local count = redis.call('HLEN', key.held)
  redis.call('UNLINK', key.held, key.held_notes, key.batches, key.leases, key.holdings)
  drop_unused_traces(count_notes)
  return count
end)
