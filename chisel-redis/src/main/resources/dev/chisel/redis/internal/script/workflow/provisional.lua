-- Makes the stored options provisional, and wakes the workers so that they store their own.
local workflow = use('lib/workflow')

return {
  apply = function()
    if workflow.config then
      workflow.set('provisional', true)
      use('lib/notices').wakeAt(use('lib/clock').now)
    end
    return true
  end,
}
