--[[
  Gathers what a call has to announce, into one MessagePack message for each channel.

  work     database, the delay until a poll finds something (or false), the runs asked to cancel
  results  database, then a list with each ended run's id, status, cause, output (false if large)
           and sequence
]]
local LARGEST_ANNOUNCED_OUTPUT = 16384
local MOST_ANNOUNCED_BYTES = 262144

local call = use('lib/call')
local clock = use('lib/clock')
local layout = use('lib/layout')
local state = use('lib/workflow').state

local wakeAt, cancelled, ended, room = clock.NEVER, {}, {}, MOST_ANNOUNCED_BYTES
local notices = {}

-- Whether the call has made a run claimable and may have left it so.
notices.claimable = false

function notices.wakeAt(time)
  wakeAt = math.min(wakeAt, time)
end

-- Workers will poll at the time that the last poll gave, so only an earlier one is news.
function notices.dueAt(time)
  if time < (state.polledDueAt or clock.NEVER) then
    notices.wakeAt(time)
  end
end

function notices.cancelRequested(id)
  cancelled[#cancelled + 1] = id
end

function notices.ended(run, status, cause, output)
  local announced = #output <= LARGEST_ANNOUNCED_OUTPUT and #output <= room and output
  room = room - #(announced or '')
  ended[#ended + 1] = { run.id, status, cause, announced, tonumber(run.sequence) }
end

-- A notice is only a hint, so a user who may not publish still gets the call's reply.
local function publish(channel, ...)
  redis.pcall('PUBLISH', call.base .. channel, cmsgpack.pack(call.database, ...))
end

-- Returns whether a woken worker's poll is awaited.
function notices.publish()
  local claimable, wakesAll, awaitsPoll = notices.claimable and not state.paused, false, false
  if call.packedConfig and (claimable or call.poll or call.idle ~= '.') then
    wakesAll, awaitsPoll = use('lib/idle').update(call.base, call.database, call.idle, claimable,
      call.poll)
  end
  if wakesAll then
    wakeAt = clock.now
  end
  if wakeAt < clock.NEVER or #cancelled > 0 then
    publish(layout.workChannel, wakeAt < clock.NEVER and math.max(0, wakeAt - clock.now), cancelled)
  end
  if #ended > 0 then
    publish(layout.resultsChannel, ended)
  end
  return awaitsPoll
end

return notices
