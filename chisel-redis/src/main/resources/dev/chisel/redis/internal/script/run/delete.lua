--[[
  Removes all of a run that has ended and owes nothing.

  id     the run

  Reply  whether it was removed
]]
local runs = use('lib/runs')

local function delete(run)
  if not run or not runs.hasEnded(run) or use('lib/retention').owes(run) then
    return false
  end
  use('lib/retention').remove(run.status, { run.id })
  return true
end

return {
  apply = function(id)
    return runs.visit(id, delete)
  end,
}
