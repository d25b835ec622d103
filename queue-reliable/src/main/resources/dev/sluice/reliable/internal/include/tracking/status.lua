-- What is known of a job, as JobStatuses reads it: { id, its entry in the history } if it is kept,
-- { id, its description, its notes, whether it is marked as cancelled } if it has not finished,
-- and else { id }.
-- include describing
-- include tracking/history-settings
local ENTRY_HEADER_BYTES, ENTRY_LENGTHS_AT = 39, 24

local function finished_entry(history, id)
  local score = history.jobs > 0 and redis.call('ZSCORE', key.endings, id)
  return score and tonumber(score) > tonumber(history.aged_score) and redis.call('HGET', key.finished, id)
end

local function without_rest_of_payload(entry)
  local error_bytes, notes_bytes, result_bytes, record_bytes = struct.unpack('>I4I4i4I4', entry, ENTRY_LENGTHS_AT)
  return string.sub(entry, 1, ENTRY_HEADER_BYTES + error_bytes + notes_bytes + math.max(0, result_bytes) + record_bytes)
end

-- Also returns how many bytes were read.
local function status_of(history, id)
  local job, bytes = describe(id, 0)
  if job then
    local notes = redis.call('HGET', key.notes, id) or ''
    return { id, job, notes, redis.call('HEXISTS', key.cancels, id) }, bytes + #notes
  end
  local entry = finished_entry(history, id)
  return { id, entry and without_rest_of_payload(entry) or nil }, entry and #entry or 0
end
