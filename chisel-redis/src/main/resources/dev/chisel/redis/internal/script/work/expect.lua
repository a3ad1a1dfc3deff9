--[[
  Returns the outcomes that have arrived, and expects the rest.

  id, token  the run and its owner's fencing token
  names      of journal entries

  Reply      the ownership, and for each of the first names, as many as fit, its value or false
]]
local call = use('lib/call')
local owner = use('lib/owner')
local parts = use('lib/parts')
local runs = use('lib/runs')

local function expectMissing(run, token, names)
  if not owner.owns(run, token) or #names == 0 then
    return true
  end
  use('lib/journal').moveApart(run)
  local missing = {}
  for _, name in ipairs(names) do
    if parts.read(run, 'journal', 'HEXISTS', name) == 0 then
      missing[#missing + 1] = name
    end
  end
  if #missing > 0 then
    parts.write(run, 'expected', 'SADD', unpack(missing))
    run.extra.expecting = true
  end
  runs.save(run)
  return true
end

local function readArrived(run, token, names)
  local values = {}
  while owner.owns(run, token) and #values < #names and call.room > 0 do
    local value = parts.read(run, 'journal', 'HGET', names[#values + 1])
    values[#values + 1], call.room = value, call.room - #(value or '')
  end
  return { owner.ownership(run, token), values }
end

return {
  repeatable = true,
  apply = function(id, ...)
    return runs.visit(id, expectMissing, ...)
  end,
  reply = function(_, id, ...)
    return runs.visit(id, readArrived, ...)
  end,
}
