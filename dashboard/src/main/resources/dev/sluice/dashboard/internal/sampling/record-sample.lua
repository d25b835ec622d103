#!lua
-- Adds a queue's sample to its history, at most once in each step, however many dashboards ask.
-- A full Redis refuses it: charts must not take memory from items.
-- Keys: hour, day. Each is a list of runs of equal samples, "first-time last-time values", so an
--   idle queue takes one entry.
-- Arguments: time, the steps that make a gap, then for each list its step, its length and the
--   values (empty for no sample).
-- Result: nothing.
-- include arguments
local time, gap_steps = next_text(), next_number()

for _, samples in ipairs({ key.hour, key.day }) do
  local step, length, values = next_number(), next_text(), next_text()
  local run = redis.call('LINDEX', samples, '-1') or ''
  local first, last, last_values = string.match(run, '^(%d+) (%d+) (.*)$')
  if values ~= '' and (not last or math.floor(time / step) > math.floor(last / step)) then
    if last_values == values and time - last <= gap_steps * step then
      redis.call('LSET', samples, '-1', first .. ' ' .. time .. ' ' .. values)
    else
      redis.call('RPUSH', samples, time .. ' ' .. time .. ' ' .. values)
      redis.call('LTRIM', samples, tostring(-length / step), '-1')
    end
    redis.call('PEXPIRE', samples, length)
  end
end
