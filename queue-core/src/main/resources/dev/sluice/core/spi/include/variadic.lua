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
