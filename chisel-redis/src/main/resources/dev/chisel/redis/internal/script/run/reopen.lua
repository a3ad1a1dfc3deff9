--[[
  Records entries and queues a FAILED or CANCELLED run, to be unwound once more.

  id, sequence, retries  the run, and how often it must have been retried so far
  entries                as for work/write
  Reply                  whether it was queued
]]
local moves = use('lib/moves')
local runs = use('lib/runs')

local function reopen(run, sequence, retries, entries)
  if not runs.hasSequence(run, sequence) or not moves.canRevive(run, retries) then
    return false
  end
  use('lib/journal').record(run, entries)
  run.extra.unwind, run.extra.ending = true, true
  moves.revive(run)
  return true
end

return {
  apply = function(id, ...)
    return runs.visit(id, reopen, ...)
  end,
}
