--[[
  Finds that every triggered run is new, and has the workflow's version and priority.
  Leaves `newKeys`, and `at` at the poll if there is one.
]]
local newKeys, newRuns, operations = false, 0, owners
at = firstOther
while values[at] == op.TRIGGER do
  local ids, bodies, options = values[at + 2], values[at + 3], values[at + 4]
  newKeys = newKeys or {}
  for i = 1, #ids do
    local id, own = ids[i], options[i]
    if seen[id] or #bodies[i] > LARGEST_NEW_BODY or own and own ~= version and (type(own) ~= 'table'
      or (own.version or version) ~= version or (own.priority or priority) ~= priority) then
      return
    end
    local routedBy = own and own ~= version and own.partitions or nil
    if routedBy ~= (partition == 0 and partitions or nil) then
      return
    end
    newRuns = newRuns + 1
    seen[id], newKeys[newRuns] = true, runPrefix .. id
  end
  at = at + 5
end
if values[at] and values[at] ~= op.POLL
  or newRuns > 0 and command('EXISTS', unpack(newKeys)) > 0 then
  return
end
