--[[
  Ends a run as cancelled, or marks it for a worker to end.

  id           the run
  onlyChildOf  false, or the run that must have created it

  Reply        ENDED, REQUESTED, ALREADY_ENDING, OWES or REFUSED
]]
local moves = use('lib/moves')
local runs = use('lib/runs')

local function cancel(run, onlyChildOf)
  local extra = run and run.extra
  if not run or onlyChildOf and onlyChildOf ~= extra.parent then
    return 'REFUSED'
  end
  if runs.hasEnded(run) then
    return use('lib/retention').owes(run) and 'OWES' or 'REFUSED'
  end
  if extra.cancel or extra.ending then
    return 'ALREADY_ENDING'
  end
  if run.status ~= 'RUNNING' and not extra.unwind then
    moves.finish(run, 'CANCELLED', 'CANCEL', '')
    return 'ENDED'
  end
  extra.cancel = true
  if run.status == 'WAITING' then
    moves.queue(run)
  else
    runs.save(run)
  end
  if run.status == 'RUNNING' then
    use('lib/notices').cancelRequested(run.id)
  end
  return 'REQUESTED'
end

return {
  apply = function(id, onlyChildOf)
    return runs.visit(id, cancel, onlyChildOf)
  end,
}
