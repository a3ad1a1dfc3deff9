--[[
  Writes an entry into a run's journal, unless it has one of that name.

  id, sequence  the run; with 0, whichever run has the id
  name, value   the entry
  Reply         the value that the journal now has, or false if there is no such run
]]
local parts = use('lib/parts')
local runs = use('lib/runs')

local function annotate(run, sequence, name, value)
  if runs.hasSequence(run, sequence) then
    use('lib/journal').moveApart(run)
    parts.write(run, 'journal', 'HSETNX', name, value)
    runs.save(run)
  end
  return true
end

local function read(run, sequence, name)
  local call = use('lib/call')
  local value = runs.hasSequence(run, sequence) and parts.read(run, 'journal', 'HGET', name)
  call.room = call.room - #(value or '')
  return value
end

return {
  repeatable = true,
  apply = function(id, ...)
    return runs.visit(id, annotate, ...)
  end,
  reply = function(_, id, ...)
    return runs.visit(id, read, ...)
  end,
}
