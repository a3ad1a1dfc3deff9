--[[
  Wakes other workers, as lib/notices does.
]]
local idle, claimable = meta[5] or '.', queued > 0 and not wasQueued
if claimable or sub(idle, 1, 1) == '!'
  or listener and (claimed < slots) == not string.find(idle, listener, 1, true) then
  local wakesAll, awaitsPoll = use('lib/idle').update(base, database, idle, claimable,
    token and { listener = listener, hasRoom = claimed < slots, leftRuns = leftInQueue })
  wakeAt = wakesAll and now or wakeAt
  results[operations + 1] = awaitsPoll or nil
end
if wakeAt < NEVER then
  redis.pcall('PUBLISH', base .. layout.workChannel, cmsgpack.pack(database, wakeAt - now, {}))
end
