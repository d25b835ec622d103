-- What a consumer can't tell from its own outcomes about which items are dead. ExchangeScript reads it.
--   unasked  { error, the style's description of the item }, for each that died with no DEAD outcome
--   spared   the ids of those that had a DEAD outcome, but ended in another way
local deaths = { unasked = {}, spared = {} }

function deaths.add(error, ...)
  deaths.unasked[#deaths.unasked + 1] = { error, { ... } }
end

function deaths.for_answer()
  return #deaths.unasked + #deaths.spared > 0 and { deaths.unasked, deaths.spared }
end
