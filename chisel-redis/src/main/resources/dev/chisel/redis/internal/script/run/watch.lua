--[[
  Has a run's next end announced.

  id        the run
  sequence  the run's, or 0 for whichever run has the id
  Reply     the run's sequence, or the one given if it is missing; then its status, cause and output
            if it has ended or is missing, else false
]]
local runs = use('lib/runs')

local function watch(run)
  if run and not runs.hasEnded(run) and not run.extra.watched then
    run.extra.watched = true
    runs.save(run)
  end
  return true
end

local function describe(run, id, sequence)
  local call, content = use('lib/call'), use('lib/content')
  local ending
  if runs.hasSequence(run, sequence) then
    sequence, ending = tonumber(run.sequence), content.ending(run)
  else
    ending = sequence > 0 and use('lib/keptending').find(id, sequence) or content.ending(false)
  end
  call.room = call.room - (ending and #ending[3] or 0)
  return { sequence, ending }
end

return {
  repeatable = true,
  apply = function(id)
    return runs.visit(id, watch)
  end,
  reply = function(_, id, sequence)
    return runs.visit(id, describe, id, sequence)
  end,
}
