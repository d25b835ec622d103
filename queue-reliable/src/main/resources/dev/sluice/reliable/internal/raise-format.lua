#!lua flags=allow-oom
-- Raises the queue to format 2, before a write that has no way to do so itself.
-- Keys: meta
-- Result: nil
-- include tracking/format

require_registered()
raise_format()
