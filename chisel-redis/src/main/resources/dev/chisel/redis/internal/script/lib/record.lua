--[[
  Reads and writes the one string that holds a run: a packed state, then a body. RunRecord.java
  reads the same format, and docs/storage.md describes it.

  The body is MessagePack strings: the header, the input, and then the name and value of each
  journal entry. Facts that most runs lack are in the MessagePack map `extra`: see lib/extra.
]]
local FORMAT = '>sc1sc16I4i4I7I7I7I7I2I4c0I2c0I4c0'
local CHECK_MODULUS = 65521

local statuses = use('lib/layout').status
local pack, unpackStruct, sub = struct.pack, struct.unpack, string.sub
local record = {}

-- The numbers that place a run in its indexes are summed, so that damage to one is noticed.
local function checksum(sequence, version, priority, createdAt, since, startedAt, turn)
  return (sequence + version + priority + createdAt + since + startedAt + turn) % CHECK_MODULUS
end

-- Tells work/write where it may put entries without reading the rest of the state.
local function writeMode(extra)
  if extra.cancel or extra.losses then
    return '-'
  end
  return extra.journalApart and 'j' or 'b'
end

function record.encode(run)
  local extra, key, output = run.extra, run.key or '', run.output
  local packedExtra = next(extra) and cmsgpack.pack(extra) or ''
  local sequence, version, priority = run.sequence, run.version, run.priority
  local createdAt, since, startedAt, turn = run.createdAt, run.since, run.startedAt, run.turn
  return pack(FORMAT, run.status, writeMode(extra), run.owner, sequence,
    version, priority, createdAt, since, startedAt, turn,
    checksum(sequence, version, priority, createdAt, since, startedAt, turn),
    #key, key, #output, output, #packedExtra, packedExtra) .. run.body
end

-- Raises an error if the record is garbled. With `asItStands`, only if it has lost its shape.
function record.decode(id, stored, asItStands)
  local status, _, owner, sequence, version, priority, createdAt, since, startedAt, turn, check,
    key, output, packedExtra, bodyAt = unpackStruct(FORMAT, stored)
  local extra = packedExtra == '' and {} or use('lib/extra')(packedExtra)
  assert(statuses[status] and (status == 'WAITING') == (extra.wakeAt ~= nil)
    and check == checksum(sequence, version, priority, createdAt, since, startedAt, turn)
    or asItStands)
  return {
    id = id,
    status = status,
    owner = owner,
    sequence = sequence,
    version = version,
    priority = priority,
    createdAt = createdAt,
    since = since,
    startedAt = startedAt,
    turn = turn,
    key = key ~= '' and key,
    output = output,
    extra = extra,
    body = sub(stored, bodyAt),
    stored = stored,
  }
end

-- Returns a run that has no status yet.
function record.new(id, sequence, version, priority, key, createdAt, body)
  return {
    id = id,
    status = false,
    owner = '',
    sequence = string.format('%016d', sequence),
    version = version,
    priority = priority,
    createdAt = createdAt,
    since = createdAt,
    startedAt = 1e15,
    turn = 0,
    key = key,
    output = '',
    extra = {},
    body = body,
    stored = '',
  }
end

return record
