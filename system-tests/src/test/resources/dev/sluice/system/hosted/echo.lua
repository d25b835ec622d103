#!lua flags=no-writes
-- Gives its arguments back.

return ARGV
