-- Applies the limits on dead items, in a style that keeps those in the order of their deaths.
-- include bounds
-- include clock
-- include queue

-- Drops a bounded share of the items beyond the limits, which are meta's max-dead and max-dead-age.
-- Returns when it is next needed, or nil. The dead items are given by three functions:
--   count()        how many there are
--   oldest(count)  up to so many rows, each with died (a time), oldest first
--   drop(rows)     removes the oldest ones
local function trim_dead(max_count, max_age, dead)
  local count = (max_count or max_age) and dead.count() or 0
  local excess = max_count and count - max_count or 0
  if count == 0 or excess <= 0 and not max_age then
    return nil
  end
  -- Items can be large, so it reads many only if all of the first few have to go.
  local rows, dropped
  for _, beyond_excess in ipairs(max_age and { 1, 32, MAX_ITEMS } or { 0 }) do
    local wanted = math.min(math.max(excess, 0) + beyond_excess, MAX_ITEMS)
    rows, dropped = dead.oldest(wanted), 0
    while dropped < #rows and (dropped < excess or rows[dropped + 1].died + max_age <= now) do
      dropped = dropped + 1
    end
    if dropped < wanted or wanted == MAX_ITEMS then
      break
    end
  end
  if dropped > 0 then
    dead.drop({ unpack(rows, 1, dropped) })
    add_to_total('dropped', dropped)
  end
  if dropped < #rows then
    return rows[dropped + 1].died + max_age
  end
  return dropped < count and (max_age or dropped < excess) and now or nil
end
