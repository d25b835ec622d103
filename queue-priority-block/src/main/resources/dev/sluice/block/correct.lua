#!lua
-- Requeues a dead item for the next block, with a new payload.
-- Arguments: call, its id in the dead stream, payload
-- Result: whether it was still there
-- include once
-- include flight
-- include ready-since

local id, payload = next_text(), next_text()

return run_once(function()
  local row = read_dead(id)
  if not row then
    return 0
  end
  local header = row.fields.member:sub(1, HEADER_BYTES)
  if last_block_of(header) < next_block then
    refuse('INVALID', 'Item "' .. id_of(header) .. '" can\'t run again: its last block, '
      .. whole(last_block_of(header)) .. ', has passed')
  end
  note_older_items_coming()
  remove_dead({ row })
  put_back(with_retries(header, 0) .. payload, next_block)
  return 1
end)
