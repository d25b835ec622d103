#!lua flags=no-writes
-- Reads the notes of a page of items.
-- Keys: notes
-- Arguments: their digests
-- Result: { note or nil, ... }
-- include admin-tries
-- include notes

local notes, copies = {}, {}
for i, digest in ipairs(ARGV) do
  copies[digest] = (copies[digest] or 0) + 1
  local note = read_note(key.notes, digest, copies[digest])
  notes[i] = note and describe_tries(note)
end
return notes
