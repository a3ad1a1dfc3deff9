--[[
  Forgets a worker.

  workerId
]]
local layout = use('lib/layout')
local pending = use('lib/pending')

return {
  apply = function(workerId)
    pending.field(layout.workers, workerId, false)
    pending.score(layout.workerEnds, workerId, false)
    return true
  end,
}
