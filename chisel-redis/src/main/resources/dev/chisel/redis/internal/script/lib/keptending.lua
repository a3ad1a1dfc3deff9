-- A short-lived copy of a run's ending, for a caller who was waiting when retention removed the run.
local KEPT_MILLIS = 30000
local SHORT_COUNT = 1000

local call = use('lib/call')
local layout = use('lib/layout')

local keptending = {}

function keptending.keepIfRetentionIsShort(run, status, cause, output)
  local config, index = use('lib/workflow').config, layout.ended[status]
  if config.maxAge[index] < KEPT_MILLIS or config.maxCount[index] < SHORT_COUNT then
    local keptUntil = use('lib/clock').after(KEPT_MILLIS)
    local packed = cmsgpack.pack(tonumber(run.sequence), keptUntil, status, cause, output)
    call.write('SET', layout.keptEnding .. run.id, packed, 'PX', KEPT_MILLIS)
  end
end

-- Returns the status, cause and output of the run with this id and sequence, or false.
function keptending.find(id, sequence)
  local packed = call.read('GET', layout.keptEnding .. id)
  if not packed then
    return false
  end
  local keptSequence, keptUntil, status, cause, output = cmsgpack.unpack(packed)
  return keptSequence == sequence and keptUntil > use('lib/clock').now and { status, cause, output }
end

return keptending
