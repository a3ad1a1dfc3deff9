-- A short-lived copy of a run's ending, for a caller who was waiting when retention removed the run.
local KEPT_MILLIS = 30000

-- A run can end before the caller who triggered it has had the time to ask.
local TIME_TO_ASK = 2000

local call = use('lib/call')
local layout = use('lib/layout')

local keptending = {}

function keptending.keep(run, status, cause, output)
  local clock = use('lib/clock')
  local millis = run.extra.watched and KEPT_MILLIS or run.createdAt + TIME_TO_ASK - clock.now
  if millis > 0 then
    local packed = cmsgpack.pack(clock.after(millis), status, cause, output)
    -- A key expires by the real clock, also while a test's stands still.
    local expiry = call.testTime and KEPT_MILLIS or millis
    call.write('SET', layout.keptEnding .. run.id .. ':' .. run.sequence, packed, 'PX', expiry)
  end
end

-- Returns the status, cause and output of the run with this id and sequence, or false.
function keptending.find(id, sequence)
  local packed = call.read('GET', string.format('%s%s:%016d', layout.keptEnding, id, sequence))
  if not packed then
    return false
  end
  local keptUntil, status, cause, output = cmsgpack.unpack(packed)
  return keptUntil > use('lib/clock').now and { status, cause, output }
end

return keptending
