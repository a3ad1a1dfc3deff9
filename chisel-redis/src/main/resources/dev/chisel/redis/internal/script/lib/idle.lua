--[[
  Wakes one idle worker for a new run, so that the others need not poll in vain.

  The field `idle` of `meta` is a mark and then the listeners of the workers that had slots left at
  their last poll, the longest idle first. Each hears a channel of its own. The mark is '!' from when
  one is woken until any worker polls, and otherwise '.'. Every worker is woken instead if none is
  listed, if that poll leaves runs, or if it does not come: see work/remind.

  All of this is a hint, so a command that Redis refuses is ignored.
]]
local LISTENER_LENGTH = 8
local MOST_LISTED_BYTES = 256

local idle = {}

function idle.without(listeners, listener)
  local first, last = string.find(listeners, listener, 1, true)
  return first and string.sub(listeners, 1, first - 1) .. string.sub(listeners, last + 1)
    or listeners
end

function idle.save(base, stored, changed)
  if changed ~= stored then
    redis.pcall('HSET', base .. use('lib/layout').meta, 'idle', changed)
  end
end

-- Takes whether the call has made a run claimable, and its poll if it had one. Returns whether to
-- wake every worker, and whether a woken worker's poll is awaited.
function idle.update(base, database, stored, claimable, poll)
  local awaitsPoll, listeners = string.sub(stored, 1, 1) == '!', string.sub(stored, 2)
  local wakesAll = false
  if poll then
    wakesAll, awaitsPoll = awaitsPoll and poll.leftRuns, false
    if poll.listener and not poll.hasRoom then
      listeners = idle.without(listeners, poll.listener)
    elseif poll.listener and not string.find(listeners, poll.listener, 1, true) then
      listeners = string.sub(listeners .. poll.listener, -MOST_LISTED_BYTES)
    end
  end
  if claimable and listeners == '' then
    wakesAll, awaitsPoll = true, false
  elseif claimable and not wakesAll then
    local channel = use('lib/layout').workChannel .. ':' .. string.sub(listeners, 1, LISTENER_LENGTH)
    redis.pcall('PUBLISH', base .. channel, cmsgpack.pack(database, 0, {}))
    listeners, awaitsPoll = string.sub(listeners, LISTENER_LENGTH + 1), true
  end
  idle.save(base, stored, (awaitsPoll and '!' or '.') .. listeners)
  return wakesAll, awaitsPoll
end

return idle
