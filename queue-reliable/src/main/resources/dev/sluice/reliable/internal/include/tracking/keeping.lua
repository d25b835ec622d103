-- Turns jobs that are about to end into entries of the history. FinishedEntry gives their layout.
-- include parsing
-- include tracking/history
-- include tries
local OUTCOMES = { succeeded = 0, cancelled = 1, expired = 2 }

local function values_if_any(hash, ids)
  return redis.call('EXISTS', hash) == 1 and redis.call('HMGET', hash, unpack(ids)) or {}
end

-- A run is { started, result }. Jobs that were not in flight have none.
local function keep_finished(history, ending, ids, runs)
  local records = redis.call('HMGET', key.jobs, unpack(ids))
  local all_tries, all_notes = values_if_any(key.tries, ids), values_if_any(key.notes, ids)
  local last = history.jobs > 0 and redis.call('ZRANGE', key.endings, '-1', '-1', 'WITHSCORES')[2] or 0
  local score, entries, scores = math.max(now_micros, last + 1), {}, {}
  if history.jobs == 0 then
    save_history_size(history)
  end

  -- The newest come first, so that no more is copied than the history has room for.
  local added_bytes = 0
  for i = #ids, 1, -1 do
    local id = ids[i]
    local record, run, notes = records[i], runs[id], all_notes[i] or ''
    local result, failures, failed_at, last_error = run and run.result, 0, 0, ''
    if all_tries[i] then
      local tries = parse_tries(all_tries[i])
      failures, failed_at, last_error = tries.failures, tries.at, (read_failure(tries, false))
    end
    local entry = struct.pack('>BI6I6I4I6I4I4i4I4', OUTCOMES[ending], now, run and run.started or 0, failures,
      failed_at, #last_error, #notes, result and #result or -1, #record)
      .. last_error .. notes .. (result or '') .. record
    -- One large payload must not push out all other jobs, so such a job is kept without it.
    local size = is_plain(record) and 0 or parse(record).size
    if size > INLINE_BYTES and size <= history.max_bytes / 4 then
      entry = entry .. (redis.call('HGET', key.overflow, id) or '')
    end
    local bytes = bytes_for(id, #entry)
    if bytes <= history.max_bytes then
      append(entries, id, entry)
      append(scores, whole(score + i), id)
      added_bytes = added_bytes + bytes
    end
    if added_bytes > history.max_bytes then
      break
    end
  end
  history.bytes = history.bytes + added_bytes

  call_with('HSET', key.finished, entries)
  call_with('ZADD', key.endings, scores)
  history.jobs = redis.call('ZCARD', key.endings)
  save_history_size(history)
  expire_history_in(history.max_age)
  trim_history(history)
end
