#!lua flags=allow-oom
-- Drops one kept job.
-- Keys: meta, receipts, finished, endings
-- Arguments: call, id
-- Result: whether there was one
-- include once
-- include tracking/history

return run_once(function()
  return forget_finished({ next_text() })
end)
