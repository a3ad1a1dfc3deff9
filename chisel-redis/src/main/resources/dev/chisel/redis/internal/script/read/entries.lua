--[[
  Reads entries of a journal by name.

  id, names  the run, and the entries

  Reply      CORRUPT, or: for each of the first names, as many as fit, its value or false; and
             how many entries the journal holds
]]
local call = use('lib/call')
local journal = use('lib/journal')
local parts = use('lib/parts')
local runs = use('lib/runs')

-- Returns a function from a name to its value or false, and the number of entries.
local function open(run)
  if run and run.extra.journalApart then
    if not journal.isWhole(run) then
      runs.corrupt()
    end
    return function(name)
      return parts.read(run, 'journal', 'HGET', name)
    end, parts.read(run, 'journal', 'HLEN') - 1
  end
  local body = run and (journal.parseBody(run.body) or runs.corrupt()) or {}
  local byName, total = {}, 0
  for i = 3, #body, 2 do
    total = byName[body[i]] and total or total + 1
    byName[body[i]] = body[i + 1]
  end
  return function(name)
    return byName[name] or false
  end, total
end

local function read(run, names)
  local valueOf, total = open(run)
  local values = {}
  while #values < #names and call.room > 0 do
    local value = valueOf(names[#values + 1])
    values[#values + 1], call.room = value, call.room - #(value or '')
  end
  return { values, total }
end

return {
  apply = function(id, names)
    return use('lib/inspect')(id, read, names)
  end,
}
