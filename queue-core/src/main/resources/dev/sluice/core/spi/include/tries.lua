-- An item's tries are what is known of its earlier runs: { failures, lost (leases), error, trace,
-- at (the time of the failure) }.
-- include clock
-- include traces

-- Takes what pack_tries gave, or nil for an item with no past.
local function parse_tries(packed)
  local parts = packed and cmsgpack.unpack(packed) or { 0, 0, '', '', 0 }
  return { failures = parts[1], lost = parts[2], error = parts[3], trace = parts[4], at = parts[5], died = parts[6] }
end

local function pack_tries(tries)
  return cmsgpack.pack({ tries.failures, tries.lost, tries.error, tries.trace, tries.at, tries.died })
end

-- Counts a failed run. The failure is one of a FailureTable, and others is how many items have tries.
local function count_failure(tries, failures, index, others)
  local old_trace = tries.trace
  tries.error, tries.trace = store_failure(failures, index, others)
  tries.failures, tries.at = tries.failures + 1, now
  release_trace(old_trace)
end

-- Counts a lost lease. Returns whether that was the item's last, and then gives it its error.
local function count_lost_lease(tries, max_lost)
  tries.lost = tries.lost + 1
  if tries.lost < max_lost then
    return false
  end
  release_trace(tries.trace)
  tries.error = 'Its lease was lost ' .. tries.lost .. ' time(s): it may be crashing or stalling its consumers'
  tries.trace, tries.at = '', now
  return true
end

-- A past, as the answer to an exchange gives it for the nth claimed item.
local function describe_past(nth, tries)
  return { nth - 1, tries.failures, tries.lost, (read_failure(tries, false)) }
end
