--[[
  Reads which signals are at some places of a run's inbox, without their values.

  id         the run
  positions  counted from 0
  Reply      CORRUPT, or the name and time of each signal that exists, and how many positions were
             read. Reading a signal reads its value, so the rest are left for another call
]]
local function read(run, positions)
  local call, found, count = use('lib/call'), {}, 0
  while count < #positions and call.room > 0 do
    count = count + 1
    local packed = run and use('lib/parts').read(run, 'inbox', 'LINDEX', positions[count])
    if packed then
      call.room = call.room - #packed
      local readable, name, _, at = pcall(cmsgpack.unpack, packed)
      if readable and type(name) == 'string' and type(at) == 'number' then
        found[#found + 1] = { name, at }
      end
    end
  end
  return { found, count }
end

return {
  apply = function(id, positions)
    return use('lib/inspect')(id, read, positions)
  end,
}
