-- include block-tries
-- include members

-- Takes one step of the items whose block has passed: each moves up to the next block, or is
-- dropped if its range has ended. Returns whether that was all of them.
local function move_passed()
  local passed = count_passed()
  if passed == 0 then
    return true
  end
  local members, moved, stale = members_from(0, math.min(passed, STEP)), {}, {}
  local target = whole(next_block)
  for _, member in ipairs(members) do
    if last_block_of(member) < next_block then
      stale[#stale + 1] = id_of(member)
    else
      moved[#moved + 1] = target
      moved[#moved + 1] = member
    end
  end
  redis.call('ZREMRANGEBYRANK', key.items, 0, #members - 1)
  if #moved > 0 then
    redis.call('ZADD', key.items, unpack(moved))
  end
  if #stale > 0 then
    discard_tries(stale)
    add_to_total('dropped', #stale)
  end
  return #members == passed
end
