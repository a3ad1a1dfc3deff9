-- A run's journal. While small it is in the record's body, where a later entry hides an earlier one
-- of its name. Then it moves to a hash, so that a checkpoint's cost does not grow with it.
local LARGEST_BODY = 4096
local LOG_LINES = 1000
local VALUES_PER_COMMAND = 4000
-- No entry has an empty name. This field tells a whole hash from one that was lost and begun again.
local MARKER = ''

local runs = use('lib/runs')
local journal = {}

local function parts()
  return use('lib/parts')
end

local function unpackAll(packed)
  return { cmsgpack.unpack(packed) }
end

-- Returns the strings of a body, or false if it is garbled.
function journal.parseBody(body)
  local readable, values = pcall(unpackAll, body)
  if not readable or #values < 2 or #values % 2 == 1 then
    return false
  end
  for i = 1, #values do
    if type(values[i]) ~= 'string' then
      return false
    end
  end
  return values
end

function journal.moveApart(run)
  if not run.extra.journalApart then
    local values = journal.parseBody(run.body) or runs.corrupt()
    parts().write(run, 'journal', 'HSET', MARKER, '', unpack(values, 3))
    run.body = cmsgpack.pack(values[1], values[2])
    run.extra.journalApart = true
  end
end

-- Takes names and values as MessagePack strings.
local function put(run, entries)
  if entries == '' then
    return
  end
  if not run.extra.journalApart and #run.body + #entries <= LARGEST_BODY then
    run.body = run.body .. entries
    return
  end
  journal.moveApart(run)
  local offset = 0
  while offset >= 0 do
    local some = { cmsgpack.unpack_limit(entries, VALUES_PER_COMMAND, offset) }
    parts().write(run, 'journal', 'HSET', unpack(some, 2))
    offset = some[1]
  end
end

-- Records what an owner writes: see work/write.
function journal.record(run, entries, progressed, marks)
  local extra = run.extra
  put(run, entries)
  if progressed then
    extra.losses = nil
  end
  if not marks then
    return
  end
  if marks.log then
    parts().write(run, 'log', 'RPUSH', unpack(marks.log))
    parts().write(run, 'log', 'LTRIM', -LOG_LINES, -1)
  end
  if marks.openCall then
    extra.openCall = marks.openCall ~= '' and marks.openCall or nil
  end
  extra.ending = extra.ending or marks.ending
end

-- Marks a run that is being suspended as sealed, with a count of no losses where others have no
-- count. Every way out of a claim removes or raises that count, in version 0.1.0 too. So a run that
-- is claimed with it has had no owner since.
function journal.seal(run)
  journal.moveApart(run)
  run.extra.losses = 0
end

function journal.isWhole(run)
  return parts().read(run, 'journal', 'HEXISTS', MARKER) == 1
end

return journal
