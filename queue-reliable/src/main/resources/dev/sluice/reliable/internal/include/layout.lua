-- The numbers of a job's record, whose layout JobRecord gives.
local INLINE_BYTES, FLAGS_AT = 2048, 7
local PLAIN, AFTER_DELAY, AT_TIME, FRONT = 0, 2, 4, 8

-- A value of key.debounces that is longer than this holds a next run.
local FIRST_PUSH_BYTES = 6
