--[[
  Reads a run.

  id     the run

  Reply  false if it is missing, CORRUPT, or: now, its content, its ending or false, and
         the size of its inbox
]]
local content = use('lib/content')

local function read(run)
  return run
    and { use('lib/clock').now, content.of(run), content.ending(run), run.extra.signals or 0 }
end

return {
  apply = function(id)
    return use('lib/inspect')(id, read)
  end,
}
