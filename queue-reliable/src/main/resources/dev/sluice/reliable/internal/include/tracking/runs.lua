-- include tracking/format

-- Notes, for end_jobs, when the acknowledged jobs of one claim started and what their results are.
-- It takes the claim's field in key.claims, and its results by id if it has any.
local function add_runs(runs, ids, about_claim, results)
  local _, claimed_micros = cmsgpack.unpack(about_claim)
  local without_result = { started = math.floor(claimed_micros / 1000) }
  for _, id in ipairs(ids) do
    local result = results and results[id]
    runs[id] = result and { started = without_result.started, result = result } or without_result
    if result then
      raise_format()
    end
  end
end
