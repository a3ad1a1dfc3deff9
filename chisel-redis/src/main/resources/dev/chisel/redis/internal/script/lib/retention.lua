-- Counts the runs that end, and removes those that are no longer to be kept.
local MOST_BACKLOG_TRIMMED = 100

local call = use('lib/call')
local clock = use('lib/clock')
local layout = use('lib/layout')
local pending = use('lib/pending')
local workflow = use('lib/workflow')

local ends = {}
local retention = {}

function retention.countEnd(status)
  ends[status] = (ends[status] or 0) + 1
end

-- Removes all of some runs that have ended, without reading their records.
function retention.remove(status, ids)
  pending.flush()
  local labels = call.read('HMGET', layout.labels, unpack(ids))
  local hasParts = call.read('SMISMEMBER', layout.runsWithParts, unpack(ids))
  local score, removeRun = pending.score, use('lib/runs').remove
  local bySequence, byTime = layout.status[status], layout.ended[status]
  for i = 1, #ids do
    local id = ids[i]
    removeRun(id)
    score(bySequence, id, false)
    score(byTime, id, false)
    if labels[i] then
      use('lib/labels').remove(id, labels[i])
    end
    if hasParts[i] == 1 then
      use('lib/parts').removeAll(id)
    end
  end
end

-- Whether a run has ended owing compensations: see moves.finish.
function retention.owes(run)
  local index = run.status ~= 'COMPLETED' and layout.ended[run.status]
  return index and (pending.readScore(index, run.id) or 0) >= clock.NEVER or false
end

function retention.countOwing(index)
  return index == layout.ended.COMPLETED and 0
    or pending.readIndex('ZCOUNT', index, clock.text(clock.NEVER), '+inf')
end

-- Returns whether more runs than the count allows are left. Those that owe are not counted.
local function trimStatus(status, limit)
  local index = layout.ended[status]
  local excess = pending.readIndex('ZCARD', index) - workflow.config.maxCount[index]
  if excess > 0 then
    excess = excess - retention.countOwing(index)
  end
  if excess > 0 then
    local last = clock.text(math.min(excess, limit) - 1)
    retention.remove(status, call.read('ZRANGE', index, '0', last))
  end
  return excess > limit
end

-- Applies retention's count, once for all the runs that have ended in this call so far.
function retention.trim()
  local hadBacklog, hasBacklog = workflow.state.trimming, nil
  for status, index in pairs(layout.ended) do
    local count = ends[status]
    if count then
      ends[status] = nil
      use('lib/activity').count(status, count)
      use('lib/notices').dueAt(clock.after(workflow.config.maxAge[index]))
    end
    if (count or hadBacklog) and trimStatus(status, (count or 0) + MOST_BACKLOG_TRIMMED) then
      hasBacklog = true
      use('lib/notices').dueAt(clock.now)
    end
  end
  workflow.set('trimming', hasBacklog)
end

-- All that `trim` and the rest of the call can need: see lib/permissions.
local function commands(try, key)
  return try('UNLINK', key) and try('SET', key, '', 'XX') and try('MSET', key, '')
    and try('HSET', key, '', '') and try('HINCRBY', key, '', '0') and try('HKEYS', key)
    and try('HDEL', key, '') and try('SMISMEMBER', key, '') and try('SREM', key, '')
    and try('ZADD', key, 'XX', '0', '') and try('ZREM', key, '') and try('ZCARD', key)
    and try('ZCOUNT', key, '0', '0') and try('ZRANGE', key, '0', '0')
end

-- The trim that ends a call.
function retention.commit()
  if not call.writing and next(ends) then
    use('lib/permissions')(commands)
    call.writing = true
  end
  retention.trim()
end

return retention
