--[[
  Records a write and gives the run up.

  id, token, entries, progressed, marks  as for work/write, and the mark `seals`
  wait            false, or a map of kind, wakeAt and label
  signalsSeen     a wait for a signal is over if the inbox holds more
  needsUnwinding  whether cancelling the run takes a worker from now on

  Reply           OWNED, CANCEL_REQUESTED or LOST
]]
local moves = use('lib/moves')
local owner = use('lib/owner')

local function isOver(run, wait, signalsSeen)
  return wait.wakeAt <= use('lib/clock').now
    or wait.kind == 'SIGNAL' and (run.extra.signals or 0) > signalsSeen
    or wait.kind == 'CHILDREN' and use('lib/parts').read(run, 'expected', 'EXISTS') == 0
end

local function suspend(run, token, entries, _, marks, wait, signalsSeen, needsUnwinding)
  local ownership = owner.ownership(run, token)
  if ownership == 'LOST' then
    return ownership
  end
  use('lib/journal').record(run, entries, true, marks)
  if marks and marks.seals then
    use('lib/journal').seal(run)
  end
  if needsUnwinding then
    run.extra.unwind = true
  end
  if not wait or owner.mustCancel(run) or isOver(run, wait, signalsSeen) then
    moves.queue(run)
  else
    moves.park(run, wait.kind, wait.wakeAt, wait.label)
  end
  return ownership
end

return {
  givesUp = true,
  apply = function(id, ...)
    return use('lib/runs').visit(id, suspend, ...)
  end,
}
