--[[
  Reads whether any worker still runs a step's body for a run: see work/bodies.

  id     the run
  Reply  whether one does
]]
return {
  apply = function(id)
    local notes = use('lib/layout').bodies .. id
    return use('lib/call').read('ZCOUNT', notes, '(' .. use('lib/clock').nowText, '+inf') > 0
  end,
}
