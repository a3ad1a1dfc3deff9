--[[
  Records a write and ends the run, unless it has to be cancelled instead.

  id, token, entries, progressed, marks  as for work/write
  status, output                         how it ends
  owes                                   whether it owes compensations

  Reply  OWNED if it ended, CANCEL_REQUESTED or LOST
]]
local journal = use('lib/journal')
local moves = use('lib/moves')
local owner = use('lib/owner')
local runs = use('lib/runs')

local function finish(run, token, entries, progressed, marks, status, output, owes)
  if not owner.owns(run, token) then
    return 'LOST'
  end
  journal.record(run, entries, progressed, marks)
  if status ~= 'CANCELLED' and owner.mustCancel(run) then
    runs.save(run)
    return 'CANCEL_REQUESTED'
  end
  moves.finish(run, status, 'WORKER', output, owes)
  return 'OWNED'
end

return {
  givesUp = true,
  apply = function(id, ...)
    return runs.visit(id, finish, ...)
  end,
}
