#!lua flags=no-writes
-- Reads Redis's clock.
-- Result: Unix milliseconds
-- include clock

return now
