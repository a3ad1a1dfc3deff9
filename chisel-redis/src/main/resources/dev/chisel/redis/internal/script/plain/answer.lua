--[[
  Stores the workflow's state and the lane's memory, and makes the poll's reply as work/poll does.
]]
local nextDueAt
if token then
  local workAt, ownAt = NEVER, NEVER
  for index, time in next, firstTimes do
    if index == layout.leases or index == layout.ticks then
      ownAt = time < ownAt and (firesSchedules or index == layout.leases) and time or ownAt
    else
      time = time + (index == layout.ended.COMPLETED and completedAge
        or index == layout.ended.FAILED and failedAge or index == layout.ended.CANCELLED and cancelledAge or 0)
      workAt = time < workAt and time or workAt
    end
  end
  if workAt < (polledDueAt or NEVER) and workAt < wakeAt then
    wakeAt = workAt
  end
  polledDueAt, nextDueAt = workAt < NEVER and workAt, workAt < ownAt and workAt or ownAt
  local none = {}
  version, operations = provisional and 0 or version, operations + 1
  results[operations] = { version, leftInQueue, nextDueAt, claims, none, none, none }
end

local state = cmsgpack.pack(lastSequence, lastTurn, outcome, revision, paused, provisional,
  polledDueAt, trimming, reviewFrom, queues, firstTimes)
if state ~= meta[3] then
  command('HSET', metaKey, 'state', state)
end
if hasWritten or mustRemember then
  command('SET', laneKey, cmsgpack.pack(number, results), 'PX', REMEMBER_MILLIS)
end
if token then
  local none = results[operations][5]
  results[operations] = { now, version, leftInQueue, nextDueAt, claims, contents, none, none, none,
    version > 0 and stamp or '' }
end
