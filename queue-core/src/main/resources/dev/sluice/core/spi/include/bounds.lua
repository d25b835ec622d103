-- The most that one script moves, as in Exchange.
local MAX_ITEMS, MAX_BYTES = 1000, 4 * 1024 * 1024
