--[[
  What every part of a call shares. The envelope is these MessagePack values:

  base          what every key of the scope begins with
  testTime      the time to use instead of Redis's, or false
  lane          the sender's lane; empty for writes that may be repeated; false if it only reads
  number        greater than that of the lane's earlier calls, and the same when sent again
  mustRemember  whether to remember the call even if it changes nothing
  mayGrow       whether an operation needs to know if Redis is out of memory
  database      the number of the database, which channels know nothing of
  checksPermissions  whether to check every command first: see lib/permissions
  sliceBytes    false, or the largest reply to send whole: see lib/slices
]]
local FORMAT = '1'
-- Release 0.1.0 refuses this, so it cannot put a run into the wrong partition.
local PARTITIONED_FORMAT = '1+partitions'
local REPLY_BYTES = 1048576

local base, testTime, lane, number, mustRemember, mayGrow, database, checksPermissions, sliceBytes =
  cmsgpack.unpack(ARGV[1])
local meta =
  redis.call('HMGET', base .. use('lib/layout').meta, 'format', 'config', 'state', 'fanOuts', 'idle')

local call = {
  FORMAT = FORMAT,
  PARTITIONED_FORMAT = PARTITIONED_FORMAT,
  base = base,
  testTime = testTime,
  lane = lane,
  number = number,
  mustRemember = mustRemember,
  mayGrow = mayGrow,
  database = database,
  checksPermissions = checksPermissions,
  sliceBytes = sliceBytes,
  packedConfig = meta[2],
  packedState = meta[3],
  hasFanOuts = meta[4],
  -- The workers to wake, and what the call's poll has to tell of its own: see lib/idle.
  idle = meta[5] or '.',
  poll = false,
  -- The runs loaded so far by id, with false for one that is known not to exist.
  runs = {},
  changed = false,
  -- Whether it has made, or is about to make, a write that must not be left half done.
  writing = false,
  -- How many bytes of payloads the reply may still take. The value that uses them up goes whole.
  room = REPLY_BYTES,
  -- In a call that is sent again: see lib/givenup.
  givenUp = false,
}

function call.formatRefusal()
  return meta[1] and meta[1] ~= FORMAT and meta[1] ~= PARTITIONED_FORMAT
    and 'CHISELFORMAT ' .. meta[1]
end

-- Comes before every write, unless that is harmless to repeat and to leave by itself.
function call.beforeWriting()
  if not call.writing then
    use('lib/permissions')(use('lib/commands'))
    call.writing = true
  end
  call.changed = true
end

-- Changes a key at once. Most changes go through lib/pending instead.
function call.write(command, name, ...)
  call.beforeWriting()
  return redis.call(command, base .. name, ...)
end

function call.read(command, name, ...)
  return redis.call(command, base .. name, ...)
end

return call
