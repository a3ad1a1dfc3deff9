--[[
  Queues a FAILED run as if it were new.

  id, retries     the run, and how often it must have been retried so far
  needsUnwinding  whether cancelling the run takes a worker
  Reply           whether it was queued
]]
local moves = use('lib/moves')

local function retry(run, retries, needsUnwinding)
  if not moves.canRevive(run, retries) or run.status ~= 'FAILED' then
    return false
  end
  run.extra.unwind, run.extra.ending = needsUnwinding or nil, nil
  moves.revive(run)
  return true
end

return {
  apply = function(id, ...)
    return use('lib/runs').visit(id, retry, ...)
  end,
}
