--[[
  Checks the owners of the checkpoints and completions, and makes the completed records.
  Leaves `records` for MSET, `ends` with their ids and sequences, `results`, and the time.
]]
local keys, results, owners, at = { nil, nil, nil, nil }, { nil, nil, nil, nil }, 0, 1
local finishes = 0
while values[at] == op.WRITE or values[at] == op.FINISH do
  owners = owners + 1
  keys[owners], results[owners] = runPrefix .. values[at + 2], 'OWNED'
  finishes = values[at] == op.FINISH and finishes + 1 or finishes
  at = at + 2 + values[at + 1]
end
local firstOther = at
local stored = owners > 0 and command('MGET', unpack(keys))
local seen = (owners > 1 or values[at]) and {}
local movesRuns = finishes > 0 or values[at]

if movesRuns and not now then
  local time = command('TIME')
  now = time[1] * 1000 + math.floor(time[2] / 1000)
end
local nowText = movesRuns and format('%d', now)

-- The arguments of MSET, and of the commands that file the runs that end.
local records, saved = movesRuns and { nil, nil, nil, nil, nil, nil, nil, nil }, 0
local endedIds, endedSequences = finishes > 0 and {}, finishes > 0 and {}
local ends = 0
at = 1
for i = 1, owners do
  local id, entries, record = values[at + 2], values[at + 4], stored[i]
  local front = 'RUNNING\0b' .. values[at + 3] .. '\0'
  if not record or sub(record, 1, #front) ~= front or #record + #entries > LARGEST_RECORD
    or seen and seen[id] then
    return
  end
  if seen then
    seen[id] = true
  end
  if values[at] == op.FINISH then
    local output = values[at + 8]
    local sequence, version, priority, createdAt, since, startedAt, turn, check, more, bodyAt =
      unpackStruct(STATE, record, #front + 1)
    local sum = sequence + version + priority + createdAt + startedAt + turn
    if more ~= NOTHING_MORE or check ~= (sum + since) % CHECK_MODULUS
      or #output > LARGEST_OUTPUT_IN_RECORD then
      return
    end
    records[saved + 1] = keys[i]
    records[saved + 2] = pack(COMPLETED_STATE, 'COMPLETED\0b\0', sequence, version, priority,
      createdAt, now, startedAt, turn, (sum + now) % CHECK_MODULUS, 0, #output, output, 0)
      .. sub(record, bodyAt) .. entries
    saved, ends = saved + 2, ends + 1
    endedIds[ends], endedSequences[2 * ends - 1], endedSequences[2 * ends] = id, sequence, id
  end
  at = at + 2 + values[at + 1]
end
