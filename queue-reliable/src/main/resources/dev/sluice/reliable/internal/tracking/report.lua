#!lua flags=allow-oom
-- Stores the progress and the log lines of jobs that are still held under their tokens.
-- Keys: meta, holders, notes
-- Arguments: how many reports there are, then each as store_reports reads it
-- Result: nil
-- include tracking/reports

require_registered()
store_reports(next_number())
