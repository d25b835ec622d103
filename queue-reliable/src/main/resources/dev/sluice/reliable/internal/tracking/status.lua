#!lua flags=no-writes
-- Tells what is known of a job.
-- Keys: those of every state, notes, cancels and the history's
-- Arguments: id
-- Result: { now, its status }
-- include tracking/status

return { now, (status_of(load_history(), ARGV[1])) }
