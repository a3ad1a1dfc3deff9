-- Claims runs for a poll, as far as the slots and the workflow's limits allow.
local MOST_CLAIMS = 100
-- Members that start nothing: those of corrupt runs, and tickets that a lowered limit has voided.
local MOST_PASSED_OVER = 100

local call = use('lib/call')
local clock = use('lib/clock')
local contenders = use('lib/contenders')
local layout = use('lib/layout')
local pending = use('lib/pending')
local queues = use('lib/queues')
local workflow = use('lib/workflow')

local NEVER, now, config = clock.NEVER, clock.now, workflow.config

-- Returns when the run was queued, or false if the member no longer stands for a queued run.
local function start(run, isFresh, key, token, leaseEnd)
  if not run or run.status ~= 'QUEUED' then
    return false
  end
  if isFresh and run.key ~= key then
    use('lib/runs').corrupt()
  end
  local queuedAt = run.since
  use('lib/moves').claim(run, token, leaseEnd)
  return queuedAt
end

-- Takes a front's member and claims its run. Returns like `start`.
local function claimFirst(front, token, leaseEnd)
  local id, key, turn, isFresh = front.id, front.key, front.turn, not front.isResumed
  contenders.take(front)
  local keys = key and use('lib/keys')
  local line = key and keys.line(key)
  if line and line.turn ~= turn then
    return false
  end
  if line and keys.ableAt(line) > now then
    line.turn = 0
    keys.review(line)
    return false
  end
  local queuedAt = use('lib/runs').visit(id, start, isFresh, key, token, leaseEnd)
  if queuedAt and isFresh and config.rate then
    use('lib/rates').recordStart(false)
  end
  if line then
    keys.pass(line, queuedAt and id)
  end
  return queuedAt
end

local function roomLeft()
  if config.globalConcurrency == workflow.UNLIMITED then
    return math.huge
  end
  return config.globalConcurrency - pending.readIndex('ZCARD', layout.leases)
end

-- Returns each claim's run id, time of queueing and whether it is fresh, all in one list, and when
-- a further poll could claim more: now, later or NEVER.
return function(maxVersion, slots, token, lease, mayStartFresh)
  local claims, room = {}, roomLeft()
  if room <= 0 then
    return claims, NEVER
  end
  local wanted = math.min(slots, room, MOST_CLAIMS)
  local leaseEnd, loaded = clock.text(clock.after(lease)), call.runs
  local fronts = contenders.read(maxVersion, wanted + 1)
  queues.onEnter = function(name, version, member, priority)
    if version <= maxVersion then
      contenders.insert(fronts, name, version, member, priority)
    end
  end

  local count, passedOver = 0, 0
  local rateFreeAt = config.rate and use('lib/rates').freeAt(false) or now
  while count < wanted and call.room > 0 and passedOver < MOST_PASSED_OVER do
    local front, mustReadAgain = contenders.first(fronts, mayStartFresh and rateFreeAt <= now)
    if mustReadAgain then
      fronts = contenders.read(maxVersion, wanted - count + 1)
    elseif not front then
      break
    else
      local id, isFresh = front.id, not front.isResumed
      local queuedAt = claimFirst(front, token, leaseEnd)
      if queuedAt then
        local at = 3 * count
        claims[at + 1], claims[at + 2], claims[at + 3] = id, queuedAt, isFresh
        local run = loaded[id]
        count, call.room = count + 1, call.room - #run.stored - (run.extra.inputApart or 0)
        if isFresh and config.rate then
          rateFreeAt = use('lib/rates').freeAt(false)
        end
      else
        passedOver = passedOver + 1
      end
    end
  end
  queues.onEnter = false
  contenders.forgetEmpty(fronts)

  local claimableAt = NEVER
  for _, front in ipairs(fronts) do
    if count < room and (front.member or front.hasMore) then
      claimableAt = math.min(claimableAt, front.isResumed and now or rateFreeAt)
    end
  end
  return claims, claimableAt
end
