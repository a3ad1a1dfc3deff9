--[[
  Decides what becomes of new runs, in the order that RunCommands.trigger lists.

  A new run is its id, its body (the header and the input) and its options. The options are false,
  a version alone, or a map of those that are set: ownId, version, priority, key, tags, delay, notBefore,
  expireAfter, deduplicationKey, deduplicationWindow, form, partitions, and for a child
  parent, ref, notAfter.
]]
local LARGEST_NEW_BODY = 2048
local MERGED_ID_KEPT_MILLIS = 600000
-- No text has this byte, so a merged trigger's id cannot be taken for a deduplication key.
local MERGED_ID = '\255'


local clock = use('lib/clock')
local layout = use('lib/layout')
local moves = use('lib/moves')
local pending = use('lib/pending')
local record = use('lib/record')
local runs = use('lib/runs')
local workflow = use('lib/workflow')

local now = clock.now
local admission = {}

function admission.setExpiry(run, time)
  if time < clock.NEVER then
    run.extra.expires = true
    pending.score(layout.expiries, run.id, clock.text(time))
    use('lib/notices').dueAt(time)
  elseif run.extra.expires then
    run.extra.expires = nil
    pending.score(layout.expiries, run.id, false)
  end
end

-- Returns a run that is in no status yet.
function admission.create(id, body, options, gathers)
  local config = workflow.config
  local run = record.new(id, workflow.next('sequence', now * 1000),
    options.version or config.version, options.priority or config.priority,
    options.key or false, now, body)
  local extra = run.extra
  if gathers or #body > LARGEST_NEW_BODY then
    local header, input = cmsgpack.unpack(body)
    use('lib/parts').write(run, 'input', 'SET', input)
    run.body, extra.inputApart = cmsgpack.pack(header, ''), #input
  end
  if options.isBare then
    return run
  end
  if options.form == 'GATHERED' then
    extra.gathered = true
  end
  -- A run that gathers is nobody's child, or cancelling one parent would lose the others' inputs.
  extra.parent, extra.tags = not gathers and options.parent or nil, options.tags
  if options.key or extra.parent or options.tags then
    use('lib/labels').add(run)
  end
  if options.expireAfter then
    admission.setExpiry(run, clock.after(options.expireAfter))
  end
  return run
end

local function createAlone(id, body, options)
  local run = admission.create(id, body, options)
  local dueAt = options.delay and clock.after(options.delay) or now
  if options.notBefore and options.notBefore > dueAt then
    dueAt = options.notBefore
  end
  if dueAt > now then
    moves.park(run, 'DELAY', dueAt, '')
  else
    moves.queue(run)
  end
  return 'CREATED', id
end

local function runStandingFor(key)
  return key and (pending.readScore(layout.deduplicationEnds, key) or 0) > now
    and pending.readField(layout.deduplication, key)
end

local function letStandFor(key, runId, window)
  local spentAt = clock.after(window)
  pending.field(layout.deduplication, key, runId)
  pending.score(layout.deduplicationEnds, key, clock.text(spentAt))
  use('lib/notices').dueAt(spentAt)
end

local function findOrStore(id, body, options, gathers)
  if runs.exists(id) then
    return 'DUPLICATE', id
  end
  -- A trigger that is merged gets no run under its id, so only this tells a repeat of it.
  local mergedId = gathers and not options.ref and MERGED_ID .. id
  local original = runStandingFor(mergedId) or runStandingFor(options.deduplicationKey)
  if original then
    return 'DUPLICATE', original
  end
  local result, runId = (gathers and use('lib/gather') or createAlone)(id, body, options)
  if options.deduplicationKey then
    letStandFor(options.deduplicationKey, runId, options.deduplicationWindow)
  elseif mergedId and result == 'MERGED' then
    letStandFor(mergedId, runId, MERGED_ID_KEPT_MILLIS)
  end
  return result, runId
end

function admission.isMisrouted(options)
  local config = workflow.config
  return (config.partition or 0) == 0
    and config.partitions ~= (type(options) == 'table' and options.partitions or nil)
end

-- Returns the result, and the id of the run that stands for the new one unless it was refused.
local function admit(id, body, options)
  local config, ref = workflow.config, options.ref
  if not config then
    return 'UNKNOWN_WORKFLOW'
  end
  local child = ref and pending.readField(layout.receipts, ref)
  if child then
    return 'DUPLICATE', child
  end
  if ref and now > options.notAfter then
    return 'LATE'
  end
  if (config.partitions or options.partitions) and admission.isMisrouted(options) then
    return 'MISROUTED'
  end
  if config.keyRequired and not options.key then
    return 'KEY_REQUIRED'
  end
  local gathers = not options.form and (config.debounce or config.digest)
  if gathers and (options.ownId or options.delay or options.notBefore) then
    return 'CANNOT_GATHER'
  end
  local result, runId = findOrStore(id, body, options, gathers)
  if ref then
    pending.field(layout.receipts, ref, runId)
    use('lib/outbox').attach(runId, ref .. ' ' .. options.parent)
  end
  return result, runId
end

-- Returns each run's result, and the last id that stood for any. A result is a list with the id that
-- stands for it if that is not its own, and with the sequence too for a run with an own id or
-- a short retention.
function admission.admitAll(ids, bodies, options)
  runs.expectNew(ids)
  local results, lastRunId, bare = {}, nil, { isBare = true, version = false }
  for i = 1, #ids do
    local own = options[i]
    if type(own) ~= 'table' then
      own, bare.version = bare, own
    end
    local result, runId = admit(ids[i], bodies[i], own)
    local run = runId and (own.ownId or next(workflow.config.isShort)) and runs.load(runId)
    results[i] = run and { result, runId, tonumber(run.sequence) }
      or runId and runId ~= ids[i] and { result, runId }
      or result
    lastRunId = runId or lastRunId
  end
  return results, lastRunId
end

return admission
