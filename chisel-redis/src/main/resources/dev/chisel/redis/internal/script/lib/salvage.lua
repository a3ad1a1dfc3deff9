--[[
  Ends a corrupt run as FAILED, keeping what can still be read of it. Returns that run, or false if
  the workflow knows no run of this id. A run that has ended keeps its end, if that can be read and
  nothing depends on what was lost.

  Whatever it replaces is first copied into the run's journal, which retention removes with the run.

  It trusts nothing in the record about where the run is filed. The run's member of a queue cannot
  be found without the record, so that stays until a poll reaches it and passes over it.
]]
local call = use('lib/call')
local clock = use('lib/clock')
local journal = use('lib/journal')
local layout = use('lib/layout')
local parts = use('lib/parts')
local pending = use('lib/pending')
local record = use('lib/record')
local runs = use('lib/runs')

local bySequence = { layout.requeued }
for _, index in pairs(layout.status) do
  bySequence[#bySequence + 1] = index
end

local function findSequence(id)
  for _, index in ipairs(bySequence) do
    local sequence = pending.readScore(index, id)
    if sequence then
      return sequence
    end
  end
end

local function unfile(id, key)
  local byTime = { layout.requeuedSince, layout.leases, layout.timers, layout.expiries }
  for _, indexes in ipairs({ bySequence, byTime, layout.ended }) do
    for _, index in pairs(indexes) do
      pending.score(index, id, false)
    end
  end
  if pending.readField(layout.gathering, key or '') == id then
    pending.field(layout.gathering, key or '', false)
  end
  if key then
    use('lib/keys').freePlace(key, id)
  end
  use('lib/notices').claimable = true
end

local function owes(id)
  local failed, cancelled = layout.ended.FAILED, layout.ended.CANCELLED
  return (pending.readScore(failed, id) or pending.readScore(cancelled, id) or 0) >= clock.NEVER
end

-- Returns a string as it is, and any other type as DUMP gives it. Some servers have DUMP switched
-- off, and a value of another type, which cannot be Chisel's, must not hold up the workflow there.
local function copyOf(key)
  if redis.call('TYPE', key).ok == 'string' then
    return redis.call('GET', key)
  end
  local dumped = redis.pcall('DUMP', key)
  return dumped.err or dumped
end

-- Gives `run` the payloads of `source` that can be read. Returns whether none has been lost.
local function keepPayloads(run, source, intact)
  local extra, claimed = run.extra, source.extra
  local hasBody = journal.parseBody(source.body)
  local isComplete = hasBody and (intact.input or not claimed.inputApart)
    and (not claimed.journalApart or intact.journal and journal.isWhole(run))
  run.body = hasBody and source.body or cmsgpack.pack('', '')
  extra.gathered = hasBody and claimed.gathered or nil
  extra.items = intact.input and claimed.items or nil
  extra.inputApart = intact.input and parts.read(run, 'input', 'STRLEN') or nil
  extra.journalApart = nil
  if intact.journal then
    journal.moveApart(run)
  end
  return isComplete
end

-- Only a run that failed or was cancelled can be revived, which needs all of its checkpoints.
local function keepsItsEnd(run, intact)
  if not runs.hasEnded(run) or run.extra.outputApart and not intact.output then
    return false
  end
  return keepPayloads(run, run, intact) or run.status == 'COMPLETED'
end

local function failAsCorrupt(id, sequence, source, isTrusted, intact)
  local key, parent, tags = use('lib/labels').of(id)
  local stillOwes, config = owes(id), use('lib/workflow').config
  unfile(id, key)
  local createdAt = math.min(clock.now, math.floor(sequence / 1000))
  local run = record.new(id, sequence, config.version, config.priority, key, createdAt, '')
  run.extra = { parent = parent or nil, tags = tags or nil, linked = intact.links, watched = true }
  if isTrusted then
    run.version, run.priority, run.createdAt = source.version, source.priority, source.createdAt
    run.extra.retries = source.extra.retries
  end
  keepPayloads(run, source, intact)
  use('lib/moves').finish(run, 'FAILED', 'CORRUPTION', '', stillOwes)
  return run
end

return function(id)
  local recordKey = call.base .. layout.run .. id
  local damaged, unreadable = runs.load(id)
  local sequence = damaged and tonumber(damaged.sequence) or findSequence(id)
  if not sequence then
    return false
  end

  local copies = { record = damaged and damaged.stored or unreadable and copyOf(recordKey) or nil }
  local intact, mistyped = parts.checkTypes({ id = id })
  for part, key in pairs(mistyped) do
    copies[part] = copyOf(key)
    parts.remove({ id = id }, part)
  end
  local run = damaged and keepsItsEnd(damaged, intact) and damaged
  if not run then
    local hasShape, source = pcall(record.decode, id, copies.record, true)
    source = damaged or hasShape and source or { body = '', extra = {} }
    run = failAsCorrupt(id, sequence, source, damaged, intact)
  end
  for name, copy in pairs(copies) do
    journal.record(run, cmsgpack.pack('damaged:' .. clock.nowText .. ':' .. name, copy))
  end
  runs.save(run)
  return run
end
