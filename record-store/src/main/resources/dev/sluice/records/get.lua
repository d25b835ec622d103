#!lua flags=no-writes
-- Reads records, ending with the one that takes them past 4 MiB.
-- Keys: record, the first; and last, which keeps a script for several out of a slot that is moving
-- Arguments: the keys after the first; on a Cluster, all in its slot
-- Result: each record, or nil
-- include types

local records, bytes = {}, 0
for i, name in ipairs({ key.record, unpack(ARGV) }) do
  records[i] = read_record(name)
  bytes = bytes + #(records[i] or '')
  if bytes >= 4194304 or name == key.last then
    break
  end
end
return records
