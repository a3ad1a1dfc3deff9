--[[
  Stops or resumes all claims and ticks.

  paused

  Reply  whether the workflow is defined
]]
local workflow = use('lib/workflow')

return {
  apply = function(paused)
    if not workflow.config then
      return false
    end
    workflow.set('paused', paused)
    if next(workflow.state.queues) then
      use('lib/notices').claimable = true
    end
    if not paused then
      use('lib/notices').wakeAt(use('lib/agenda').firstTime(use('lib/layout').ticks))
    end
    return true
  end,
}
