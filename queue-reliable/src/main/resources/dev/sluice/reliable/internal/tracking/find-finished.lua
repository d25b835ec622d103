#!lua flags=no-writes
-- Reads one kept job.
-- Keys: those of status
-- Arguments: id
-- Result: its whole entry, or nil
-- include tracking/status

return finished_entry(load_history(), ARGV[1])
