-- The moves that a run can make. Each takes it out of whatever holds its old status, puts it into
-- what holds the new, and saves it.
local LARGEST_OUTPUT_IN_RECORD = 1024

local clock = use('lib/clock')
local layout = use('lib/layout')
local notices = use('lib/notices')
local pending = use('lib/pending')
local queues = use('lib/queues')
local runs = use('lib/runs')
local workflow = use('lib/workflow')

local NEVER, now, nowText = clock.NEVER, clock.now, clock.nowText
local score, save, statusIndexes = pending.score, runs.save, layout.status
local moves = {}

local function leaveQueuedStatus(run)
  if run.since == run.createdAt then
    score(statusIndexes.QUEUED, run.id, false)
  else
    score(layout.requeued, run.id, false)
    score(layout.requeuedSince, run.id, false)
  end
end

local function leave(run)
  local id, status, extra = run.id, run.status, run.extra
  if status == 'QUEUED' then
    leaveQueuedStatus(run)
    queues.remove(run)
    return
  end
  score(statusIndexes[status], id, false)
  if status == 'RUNNING' then
    score(layout.leases, id, false)
    run.owner = ''
    if workflow.config.globalConcurrency < workflow.UNLIMITED and next(workflow.state.queues) then
      notices.claimable = true
    end
  elseif status == 'WAITING' then
    score(layout.timers, id, false)
    if extra.wait == 'DEBOUNCE' or extra.wait == 'DIGEST' then
      pending.field(layout.gathering, run.key or '', false)
    end
    extra.wait, extra.wakeAt, extra.label = nil, nil, nil
  else
    score(layout.ended[status], id, false)
  end
end

local function move(run, status, index)
  if run.status then
    leave(run)
  end
  run.status, run.since = status, now
  score(index or statusIndexes[status], run.id, run.sequence)
end

-- Forgets the time by which the run had to start, and the outcomes that it was waiting for.
local function stopExpecting(run)
  local extra = run.extra
  if extra.expires then
    score(layout.expiries, run.id, false)
  end
  if extra.expecting then
    use('lib/parts').remove(run, 'expected')
  end
  extra.expires, extra.expecting = nil, nil
end

function moves.queue(run)
  if run.createdAt == now then
    move(run, 'QUEUED')
  else
    move(run, 'QUEUED', layout.requeued)
    score(layout.requeuedSince, run.id, nowText)
  end
  queues.add(run)
  save(run)
end

-- Changes when a WAITING run is queued.
function moves.wakeAt(run, time)
  run.extra.wakeAt = time
  score(layout.timers, run.id, time < NEVER and clock.text(time))
  notices.dueAt(time)
  save(run)
end

function moves.park(run, kind, time, label)
  move(run, 'WAITING')
  run.extra.wait, run.extra.label = kind, label ~= '' and label or nil
  moves.wakeAt(run, time)
end

-- Claims a QUEUED run, which the caller takes out of its queue.
function moves.claim(run, token, leaseEnd)
  local id, extra = run.id, run.extra
  leaveQueuedStatus(run)
  run.status, run.since, run.owner = 'RUNNING', now, token
  score(statusIndexes.RUNNING, id, run.sequence)
  score(layout.leases, id, leaseEnd)
  if run.startedAt == NEVER then
    run.startedAt = now
  end
  if extra.expires or extra.expecting then
    stopExpecting(run)
  end
  save(run)
end

-- Settles what only some runs have when they end.
local function tidyUp(run, status, cause, output)
  local extra = run.extra
  if extra.linked then
    use('lib/outbox').postToLinks(run, { status, cause, output })
  end
  if extra.watched then
    notices.ended(run, status, cause, output)
  end
  stopExpecting(run)
  extra.linked, extra.watched, extra.cancel = nil
end

-- A run that owes compensations is filed after the end of time, where retention never looks.
function moves.finish(run, status, cause, output, owes)
  if run.key and run.startedAt ~= NEVER and not use('lib/keys').freePlace(run.key, run.id) then
    runs.corrupt()
  end
  if workflow.config.isShort[status] then
    use('lib/keptending').keep(run, status, cause, output)
  end
  if next(run.extra) then
    tidyUp(run, status, cause, output)
  end
  move(run, status)
  score(layout.ended[status], run.id, owes and clock.text(NEVER + run.sequence) or nowText)
  if cause ~= 'WORKER' then
    run.extra.cause = cause
  end
  if #output > LARGEST_OUTPUT_IN_RECORD then
    use('lib/parts').write(run, 'output', 'SET', output)
    run.extra.outputApart = true
  else
    run.output = output
  end
  save(run)
  use('lib/retention').countEnd(status)
end

-- A corrupt run may have lost checkpoints, and their steps must not run again.
function moves.canRevive(run, retries)
  return run and (run.status == 'FAILED' or run.status == 'CANCELLED')
    and (run.extra.retries or 0) == retries and run.extra.cause ~= 'CORRUPTION'
end

-- Queues a run that has ended, as if it were new.
function moves.revive(run)
  local extra = run.extra
  if extra.outputApart then
    use('lib/parts').remove(run, 'output')
  end
  run.output, run.startedAt = '', NEVER
  extra.cause, extra.outputApart, extra.losses = nil
  extra.retries = (extra.retries or 0) + 1
  moves.queue(run)
end

return moves
