-- A workflow's schedules. Each is packed as its id, revision, next time, spec and last run or false.
local clock = use('lib/clock')
local layout = use('lib/layout')
local pending = use('lib/pending')

local schedules = {}

-- Returns a packed schedule, or false.
function schedules.read(id)
  return pending.readField(layout.schedules, id)
end

-- Returns as many of the schedules as the reply has room for.
function schedules.readAll(ids)
  local call, packed = use('lib/call'), {}
  while #packed < #ids and call.room > 0 do
    local schedule = schedules.read(ids[#packed + 1])
    packed[#packed + 1], call.room = schedule, call.room - #(schedule or '')
  end
  return packed
end

-- Returns a schedule's revision, which is 0 if there is none, and its last run or false.
function schedules.progress(id)
  local packed = schedules.read(id)
  if not packed then
    return 0, false
  end
  local _, revision, _, _, lastRunId = cmsgpack.unpack(packed)
  return revision, lastRunId
end

-- Takes a packed schedule, or false for none. Release 0.1.0 knows nothing of backups.
function schedules.setBackup(id, packed)
  pending.field(layout.scheduleBackups, id, packed)
end

function schedules.put(id, nextAt, spec, lastRunId, backsUp)
  local revision = use('lib/workflow').next('revision')
  local packed = cmsgpack.pack(id, revision, nextAt, spec, lastRunId)
  pending.field(layout.schedules, id, packed)
  if backsUp then
    schedules.setBackup(id, packed)
  end
  pending.score(layout.scheduleIds, id, '0')
  pending.score(layout.ticks, id, nextAt < clock.NEVER and clock.text(nextAt))
  use('lib/notices').wakeAt(nextAt)
end

function schedules.remove(id)
  pending.field(layout.schedules, id, false)
  pending.score(layout.scheduleIds, id, false)
  pending.score(layout.ticks, id, false)
end

return schedules
