--[[
  Reads a further page of a journal.

  id, cursor  the run, and where its last page ended

  Reply       CORRUPT, or the next cursor or false, and the entries' names and values
]]
local PAGE_ENTRIES = 1000

local function read(run, cursor)
  if not run or not run.extra.journalApart then
    return { false, {} }
  end
  local nextCursor, entries = use('lib/pages')(run, cursor, PAGE_ENTRIES, true)
  return { nextCursor, entries }
end

return {
  apply = function(id, cursor)
    return use('lib/inspect')(id, read, cursor)
  end,
}
