--[[
  Lists a workflow, and records the format of the store.

  workflowId
]]
local call = use('lib/call')
local layout = use('lib/layout')

return {
  apply = function(workflowId)
    -- This is harmless to repeat and to leave by itself, so it needs no check of permissions.
    redis.call('SADD', call.base .. layout.workflows, workflowId)
    use('lib/pending').field(layout.meta, 'format', call.FORMAT)
    return true
  end,
}
