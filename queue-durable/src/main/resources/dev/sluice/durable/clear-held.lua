#!lua flags=allow-oom
-- Deletes all items in flight.
-- Keys: those of items in flight, meta, receipts, old_receipts
-- Arguments: call
-- Result: how many there were
-- include queue
-- include receipts

local call = next_call()
require_registered()
local count = recall(call)
if not count then
  count = redis.call('HLEN', key.held)
  redis.call('UNLINK', key.held, key.held_notes, key.batches, key.leases, key.holdings)
end
return remember(call, count)
