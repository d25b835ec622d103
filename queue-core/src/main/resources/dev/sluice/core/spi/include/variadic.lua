-- Lets one command serve a whole batch.

-- Runs one variadic command over any number of arguments, in steps that unpack can take.
local function call_with(command, name, arguments)
  for from = 1, #arguments, 4000 do
    redis.call(command, name, unpack(arguments, from, math.min(from + 3999, #arguments)))
  end
end

local function append(list, first, second)
  list[#list + 1] = first
  list[#list + 1] = second
end

-- The first list with the second added to it. Neither is to be used afterwards.
local function joined(list, more)
  local count = #list
  if count == 0 then
    return more
  end
  for i = 1, #more do
    list[count + i] = more[i]
  end
  return list
end

-- Redis keeps a small hash or sorted set as a list that it searches for each addition, until it has
-- held a long text. These two are for those that fill and empty batch by batch, and whose names are
-- never empty or blank.
local function set_batch(hash, fields)
  if #fields < 16 then
    return call_with('HSET', hash, fields)
  end
  -- The long text goes to the first field, and the same command then overwrites it.
  for from = 1, #fields, 4000 do
    redis.call('HSET', hash, fields[from], string.rep(' ', 256), unpack(fields, from, math.min(from + 3999, #fields)))
  end
end

local function add_batch(sorted_set, scores_and_members)
  if #scores_and_members < 32 then
    return call_with('ZADD', sorted_set, scores_and_members)
  end
  local long = string.rep(' ', 256)
  redis.call('ZADD', sorted_set, '0', long)
  call_with('ZADD', sorted_set, scores_and_members)
  redis.call('ZREM', sorted_set, long)
end
