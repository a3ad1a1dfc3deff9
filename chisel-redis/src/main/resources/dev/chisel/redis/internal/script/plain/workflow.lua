--[[
  Reads the workflow's options and state, as lib/workflow does, and declines one with limits.
  Leaves each of their values in a local.
]]
local metaKey = base .. layout.meta
local meta = command('HMGET', metaKey, 'format', 'config', 'state', 'fanOuts', 'idle')
if meta[1] ~= '1' and meta[1] ~= '1+partitions' or not meta[3] or meta[4] then
  return
end
local _, version, priority, keyRequired, globalConcurrency, _, rate, _, debounce, digest,
  completedAge, completedCount, failedAge, failedCount, cancelledAge, cancelledCount, _, stamp,
  partitions, partition = cmsgpack.unpack(meta[2])
local keepsEndings = completedAge < SHORT_AGE or completedCount < SHORT_COUNT
local tellsSequences = keepsEndings or failedAge < SHORT_AGE or failedCount < SHORT_COUNT
  or cancelledAge < SHORT_AGE or cancelledCount < SHORT_COUNT
local lastSequence, lastTurn, outcome, revision, paused, provisional, polledDueAt, trimming,
  reviewFrom, queues, firstTimes = cmsgpack.unpack(meta[3])
if keyRequired or globalConcurrency < UNLIMITED or rate or debounce or digest or completedAge == 0
  or paused or trimming or reviewFrom then
  return
end
