--[[
  What every part of a call shares. The envelope is these MessagePack values:

  base          what every key of the scope begins with
  testTime      the time to use instead of Redis's, or false
  lane          the sender's lane, or false for a call that only reads
  number        greater than that of the lane's earlier calls, and the same when sent again
  mustRemember  whether to remember the call even if it changes nothing
  mayGrow       whether an operation needs to know if Redis is out of memory
  database      the number of the database, which channels know nothing of
]]
local FORMAT = '1'

local base, testTime, lane, number, mustRemember, mayGrow, database = cmsgpack.unpack(ARGV[1])
local meta =
  redis.call('HMGET', base .. use('lib/layout').meta, 'format', 'config', 'state', 'fanOuts')

local call = {
  FORMAT = FORMAT,
  base = base,
  testTime = testTime,
  lane = lane,
  number = number,
  mustRemember = mustRemember,
  mayGrow = mayGrow,
  database = database,
  packedConfig = meta[2],
  packedState = meta[3],
  hasFanOuts = meta[4],
  -- The runs loaded so far by id, with false for one that is known not to exist.
  runs = {},
  changed = false,
  -- In a call that is sent again: see lib/givenup.
  givenUp = false,
}

function call.formatRefusal()
  return meta[1] and meta[1] ~= FORMAT and 'CHISELFORMAT ' .. meta[1]
end

-- Changes a key at once. Most changes go through lib/pending instead.
function call.write(command, name, ...)
  call.changed = true
  return redis.call(command, base .. name, ...)
end

function call.read(command, name, ...)
  return redis.call(command, base .. name, ...)
end

return call
