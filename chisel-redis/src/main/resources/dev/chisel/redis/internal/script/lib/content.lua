-- Puts a run's payloads in a reply.
local ENTRIES_PER_CALL = 1000

local entriesLeft = ENTRIES_PER_CALL
local content = {}

-- Returns the record alone if it holds everything. Otherwise returns the record, the input or
-- false, the journal's next cursor or false, and the names and values of its first page.
-- For the claim of a sealed run that page is empty: see lib/journal.
function content.of(run, isClaim)
  local extra = run.extra
  if not extra.inputApart and not extra.journalApart then
    return run.stored
  end
  local input = extra.inputApart and use('lib/parts').require(run, 'input', 'GET') or false
  local cursor, entries = false, {}
  if extra.journalApart then
    local count = isClaim and extra.losses == 0 and 0 or entriesLeft
    cursor, entries = use('lib/pages')(run, '0', count)
    entriesLeft = entriesLeft - #entries / 2
  end
  return { run.stored, input, cursor, entries }
end

-- Returns the status, cause and output of a run that has ended or is missing, else false.
function content.ending(run)
  if not run then
    return { 'CANCELLED', 'MISSING', '' }
  end
  if not use('lib/runs').hasEnded(run) then
    return false
  end
  local apart = run.extra.outputApart and use('lib/parts').require(run, 'output', 'GET')
  return { run.status, run.extra.cause or 'WORKER', apart or run.output }
end

return content
