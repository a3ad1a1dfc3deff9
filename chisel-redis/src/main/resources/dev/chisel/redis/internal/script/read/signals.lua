--[[
  Reads which signals are at some places of a run's inbox, without their values.

  id         the run
  positions  counted from 0
  Reply      CORRUPT, or the name and time of each signal that exists
]]
local function read(run, positions)
  local found = {}
  for _, position in ipairs(positions) do
    local packed = run and use('lib/parts').read(run, 'inbox', 'LINDEX', position)
    if packed then
      local readable, name, _, at = pcall(cmsgpack.unpack, packed)
      if readable and type(name) == 'string' and type(at) == 'number' then
        found[#found + 1] = { name, at }
      end
    end
  end
  return found
end

return {
  apply = function(id, positions)
    return use('lib/inspect')(id, read, positions)
  end,
}
