-- Tries as an admin lists and imports them.
-- include tries

local function whole_error(tries)
  return (read_failure(tries, false))
end

-- Returns { failures, lost leases, error, stack trace, time of the failure }.
local function describe_tries(tries)
  local message, trace = read_failure(tries, true)
  return { tries.failures, tries.lost, message, trace, tries.at }
end

-- Takes what Args.addTries wrote, and how many items have tries already. Returns a function that
-- gives the tries of the nth item, and whether they hold anything. The caller must store them.
local function imported_tries(packed, others)
  local imported = cmsgpack.unpack(packed)
  -- An import keeps every trace whole. Redis refuses it when it is full.
  imported.failures.is_unbounded = true
  return function(nth)
    local given, tries = imported.items[nth], parse_tries(nil)
    tries.failures, tries.lost, tries.at = given.failures, given.lost, given.at or 0
    if given.failure then
      tries.error, tries.trace = store_failure(imported.failures, given.failure, others)
      others = others + 1
    end
    return tries, tries.failures + tries.lost > 0 or given.failure ~= nil
  end
end
