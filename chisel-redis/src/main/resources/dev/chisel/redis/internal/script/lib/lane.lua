-- Makes a call take effect once. A lane has one call in flight, so it is enough to remember the
-- number and the results of its last one.
local REMEMBER_MILLIS = '300000'

local call = use('lib/call')
local key = call.base .. use('lib/layout').lane .. call.lane
local lane = {}

-- Redis refuses a script for lack of memory only at its first write, and only if that command could
-- grow the data. This SET could, but changes nothing.
if call.mayGrow then
  local probe = redis.pcall('SET', KEYS[1], '', 'XX')
  lane.outOfMemory = probe and string.find(probe.err, 'OOM', 1, true) ~= nil
end

-- GETEX counts as a write that cannot grow the data. After it Redis lets the script finish however
-- full it is, and a server that takes no writes has refused the call before anything changed.
local memory = redis.call('GETEX', key)
local resultsAt, lastNumber = 0, 0
if memory then
  resultsAt, lastNumber = cmsgpack.unpack_one(memory)
end

-- An attempt that was given up can still arrive, after the calls that followed it.
function lane.refusal()
  return call.number < lastNumber and 'CHISELSTALE a later call of this lane has been made'
end

function lane.remembered()
  return memory and call.number == lastNumber and cmsgpack.unpack(string.sub(memory, resultsAt + 1))
end

function lane.remember(results)
  if lane.closed then
    redis.call('UNLINK', key)
  elseif call.lane ~= '' and (call.changed or call.mustRemember) then
    redis.call('SET', key, cmsgpack.pack(call.number, results), 'PX', REMEMBER_MILLIS)
  end
end

return lane
