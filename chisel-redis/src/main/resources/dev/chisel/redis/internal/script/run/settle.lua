--[[
  Hands a run that ended owing compensations over to retention.

  id, retries  the run, and how often it must have been retried so far
]]
local layout = use('lib/layout')

local function settle(run, retries)
  if run and (run.extra.retries or 0) == retries and use('lib/retention').owes(run) then
    use('lib/pending').score(layout.ended[run.status], run.id, use('lib/clock').text(run.since))
    use('lib/workflow').set('trimming', true)
    use('lib/notices').dueAt(use('lib/clock').now)
  end
  return true
end

return {
  apply = function(id, retries)
    return use('lib/runs').visit(id, settle, retries)
  end,
}
