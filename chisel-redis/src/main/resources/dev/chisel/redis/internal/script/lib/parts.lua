-- The keys that hold what does not fit in a run's record. Most runs have none.
local TYPES = {
  input = 'string',
  output = 'string',
  journal = 'hash',
  log = 'list',
  inbox = 'list',
  signals = 'set',
  expected = 'set',
  links = 'zset',
}

local call = use('lib/call')
local layout = use('lib/layout')
local runs = use('lib/runs')

local parts = {}

local function keyOf(id, part)
  return call.base .. layout.run .. id .. ':' .. part
end

-- Runs a command on a part. If the key holds another type, the run is corrupt.
function parts.read(run, part, command, ...)
  local reply = redis.pcall(command, keyOf(run.id, part), ...)
  if type(reply) == 'table' and reply.err then
    if string.find(reply.err, 'WRONGTYPE', 1, true) then
      runs.corrupt()
    end
    error(reply.err, 0)
  end
  return reply
end

-- Like `read`, for a value that the run's record says is there.
function parts.require(run, part, command, ...)
  return parts.read(run, part, command, ...) or runs.corrupt()
end

function parts.write(run, part, command, ...)
  call.write('SADD', layout.runsWithParts, run.id)
  return parts.read(run, part, command, ...)
end

function parts.remove(run, part)
  call.beforeWriting()
  redis.call('UNLINK', keyOf(run.id, part))
end

function parts.removeAll(id)
  local keys = {}
  for part in pairs(TYPES) do
    keys[#keys + 1] = keyOf(id, part)
  end
  call.write('SREM', layout.runsWithParts, id)
  redis.call('UNLINK', unpack(keys))
end

-- Returns the set of the parts that hold their type, and the keys of those that hold another.
function parts.checkTypes(run)
  local intact, mistyped = {}, {}
  for part, expected in pairs(TYPES) do
    local found = redis.call('TYPE', keyOf(run.id, part)).ok
    intact[part] = found == expected or nil
    mistyped[part] = found ~= expected and found ~= 'none' and keyOf(run.id, part) or nil
  end
  return intact, mistyped
end

return parts
