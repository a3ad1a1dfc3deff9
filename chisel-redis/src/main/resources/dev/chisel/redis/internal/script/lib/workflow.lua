--[[
  A workflow's options, which are false until it is defined, and its small running state:

  sequence, turn, outcome, revision  the last value that each counter gave out
  paused, provisional
  polledDueAt  what the last poll said was due next, leases and schedules aside
  trimming     whether more ended runs may be stored than retention's count allows
  reviewFrom   after a key limit changed, the range of held keys not yet looked at again
  queues       the version of each queue that may hold something, by the queue's name
  firstTimes   for each index by time that is not empty, its least score, or false if not known
]]
local SHORT_AGE = 30000
local SHORT_COUNT = 1000

local call = use('lib/call')
local layout = use('lib/layout')

local function newState(sequence, turn, outcome, revision, paused, provisional,
    polledDueAt, trimming, reviewFrom, queues, firstTimes)
  return {
    sequence = sequence,
    turn = turn,
    outcome = outcome,
    revision = revision,
    paused = paused,
    provisional = provisional,
    polledDueAt = polledDueAt,
    trimming = trimming,
    reviewFrom = reviewFrom,
    queues = queues,
    firstTimes = firstTimes,
  }
end

-- Takes the values in the order that Configs.java packs them.
local function newConfig(_, version, priority, keyRequired, globalConcurrency, concurrencyPerKey,
    rate, ratePerKey, debounce, digest,
    completedAge, completedCount, failedAge, failedCount, cancelledAge, cancelledCount,
    timeout, stamp, partitions, partition)
  local isShort = {}
  if completedAge < SHORT_AGE or completedCount < SHORT_COUNT then
    isShort.COMPLETED = true
  end
  if failedAge < SHORT_AGE or failedCount < SHORT_COUNT then
    isShort.FAILED = true
  end
  if cancelledAge < SHORT_AGE or cancelledCount < SHORT_COUNT then
    isShort.CANCELLED = true
  end
  local completed, failed, cancelled =
    layout.ended.COMPLETED, layout.ended.FAILED, layout.ended.CANCELLED
  return {
    version = version,
    priority = priority,
    keyRequired = keyRequired,
    globalConcurrency = globalConcurrency,
    concurrencyPerKey = concurrencyPerKey,
    rate = rate,
    ratePerKey = ratePerKey,
    debounce = debounce,
    digest = digest,
    -- Release 0.1.0 stores neither of these.
    timeout = timeout or 1e15,
    stamp = stamp or '',
    -- Both are nil unless the workflow has partitions.
    partitions = partitions,
    partition = partition,
    -- The statuses whose retention may remove a run before its caller has asked: see lib/keptending.
    isShort = isShort,
    -- Retention, by the index of the runs that it applies to.
    maxAge = { [completed] = completedAge, [failed] = failedAge, [cancelled] = cancelledAge },
    maxCount = {
      [completed] = completedCount,
      [failed] = failedCount,
      [cancelled] = cancelledCount,
    },
  }
end

local state = call.packedState and newState(cmsgpack.unpack(call.packedState))
  or newState(0, 0, 0, 0, false, false, false, false, false, {}, {})
local edited = false

local workflow = {}
workflow.UNLIMITED = 2147483647
workflow.newConfig = newConfig
workflow.config = call.packedConfig and newConfig(cmsgpack.unpack(call.packedConfig))
workflow.newState = newState
workflow.state = state

-- Returns the state, to be changed.
function workflow.edit()
  edited = true
  return state
end

function workflow.set(name, value)
  value = value or false
  if state[name] ~= value then
    state[name] = value
    edited = true
  end
end

function workflow.next(counter, atLeast)
  local value = state[counter] + 1
  if atLeast and atLeast > value then
    value = atLeast
  end
  state[counter] = value
  edited = true
  return value
end

function workflow.save()
  if edited then
    local packed = cmsgpack.pack(state.sequence, state.turn, state.outcome, state.revision,
      state.paused, state.provisional, state.polledDueAt, state.trimming, state.reviewFrom,
      state.queues, state.firstTimes)
    -- If this is the call's only change, it is harmless by itself. Otherwise HSET has been checked.
    call.changed = true
    redis.call('HSET', call.base .. layout.meta, 'state', packed)
  end
end

return workflow
