--[[
  Ends a call that has met an error, with one of these replies:

  CHISELDENIED   Redis refuses a command, and the call has changed nothing
  CHISELHALFWAY  the call had begun to write. Only a key of the workflow that has the wrong type, or
                 one that the user may not touch, gets past lib/permissions
  Any other      the error as it was, and the call has changed nothing
]]
local STOPPED_PAUSE_MILLIS = 100

local call = use('lib/call')
local layout = use('lib/layout')

local function textOf(failure)
  return type(failure) == 'table' and failure.err or tostring(failure)
end

local function hasCode(failure, code)
  return string.find(textOf(failure), code .. ' ', 1, true) == 1
end

-- Runs enter an index before they leave another, so each is still filed. But a poll reads only the
-- queues and indexes that the workflow's state lists, so that must list them all.
local function keepRunsInSight()
  local workflow = use('lib/workflow')
  local state = workflow.edit()
  local before = call.packedState and workflow.newState(cmsgpack.unpack(call.packedState)) or state
  for name, version in pairs(before.queues) do
    state.queues[name] = version
  end
  for _, times in ipairs({ before.firstTimes, state.firstTimes }) do
    for index in pairs(times) do
      state.firstTimes[index] = false
    end
  end
  -- What plain.lua may have added to, since it keeps its state to itself.
  local version = workflow.config.version
  state.queues[layout.fresh .. version] = version
  state.firstTimes[layout.leases], state.firstTimes[layout.ended.COMPLETED] = false, false
  state.reviewFrom, state.polledDueAt = '-', false
  workflow.save()
  -- Workers hear nothing of a run that joins a listed queue, so they must find these empty first.
  redis.call('PUBLISH', call.base .. layout.workChannel,
    cmsgpack.pack(call.database, STOPPED_PAUSE_MILLIS, {}))
end

return function(failure)
  if call.writing then
    if call.packedConfig then
      pcall(keepRunsInSight)
    end
    pcall(use('lib/lane').remember, 'STOPPED')
    return redis.error_reply('CHISELHALFWAY ' .. textOf(failure))
  end
  -- Before 7.2, Redis does not say which command it refused.
  if call.lane and string.find(textOf(failure), 'user executing the script', 1, true)
    and not hasCode(failure, 'CHISELDENIED') then
    failure = select(2, pcall(use('lib/permissions'), use('lib/commands'))) or failure
  end
  if hasCode(failure, 'CHISELDENIED') or hasCode(failure, 'ERR') then
    return redis.error_reply(textOf(failure))
  end
  error(failure, 0)
end
