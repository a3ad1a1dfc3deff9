--[[
  Reads a page of a run's log.

  id        the run
  from      the position of the first line to return
  lastLine  the line before that, by which the place is found again if the log has been trimmed

  Reply     CORRUPT, or the lines, oldest first, and the next page's position or false
]]
local LINES_PER_COMMAND = 25

local call = use('lib/call')
local parts = use('lib/parts')

local function read(run, from, lastLine)
  if not run then
    return { {}, false }
  end
  while from > 0 and parts.read(run, 'log', 'LINDEX', from - 1) ~= lastLine do
    from = from - 1
  end
  local lines = {}
  while call.room > 0 do
    local some = parts.read(run, 'log', 'LRANGE', from, from + LINES_PER_COMMAND - 1)
    for _, line in ipairs(some) do
      lines[#lines + 1], call.room = line, call.room - #line
    end
    if #some < LINES_PER_COMMAND then
      return { lines, false }
    end
    from = from + #some
  end
  return { lines, from }
end

return {
  apply = function(id, ...)
    return use('lib/inspect')(id, read, ...)
  end,
}
