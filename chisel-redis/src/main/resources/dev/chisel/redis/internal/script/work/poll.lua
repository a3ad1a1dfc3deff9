--[[
  Does a share of whatever is due, and then claims runs.

  token           owns every run claimed
  maxVersion      runs of a higher version are passed over
  slots           how many runs to claim at most
  lease           for the runs claimed and the outcomes returned
  firesSchedules  whether to return the schedules that are due
  listener        false, or how to wake the worker: see lib/idle

  Reply  now; the defined version or 0; whether there may be more to claim; when to poll next;
         each claim's run id, time of queueing and whether it is fresh, in one list;
         each claim's content (see lib/content), or false if it is no longer owned;
         packed outcomes; packed schedules; the ids of the runs that expired;
         the stamp of the defined options, or an empty one
]]
local MOST_SCHEDULES = 100
local NOTHING = {}

local agenda = use('lib/agenda')
local clock = use('lib/clock')
local layout = use('lib/layout')
local workflow = use('lib/workflow')

local NEVER, now, state = clock.NEVER, clock.now, workflow.state
local poll = {}

local function claim(maxVersion, slots, token, lease)
  if state.paused or not next(state.queues) then
    return NOTHING, NEVER
  end
  -- While expiries are left for the next poll, the next fresh run may be one of them.
  local mayStartFresh = agenda.firstTime(layout.expiries) > now
  return use('lib/claim')(maxVersion, slots, token, lease, mayStartFresh)
end

-- Tells other workers what this poll has found out, unless they know it or it leaves them nothing.
local function announce(dueAt)
  if dueAt < (state.polledDueAt or NEVER) then
    use('lib/notices').wakeAt(dueAt)
  end
  workflow.set('polledDueAt', dueAt < NEVER and dueAt)
  if used['lib/notices'] and not next(state.queues) then
    used['lib/notices'].claimable = false
  end
end

local function hasNewerQueue(maxVersion)
  for _, version in next, state.queues do
    if version > maxVersion then
      return true
    end
  end
  return false
end

function poll.apply(token, maxVersion, slots, lease, firesSchedules, listener)
  local config = workflow.config
  firesSchedules = firesSchedules and not state.paused
  local expired, claims, claimableAt, workAt, leaseAt = NOTHING, NOTHING, NEVER, NEVER, NEVER
  if config then
    if used['lib/retention'] then
      used['lib/retention'].trim()
    end
    if agenda.nextWorkAt() <= now or agenda.firstTime(layout.leases) <= now then
      expired = use('lib/due')()
    end
    -- Reading the leases after claiming would write the claims early: see lib/permissions.
    leaseAt = agenda.firstTime(layout.leases)
    claims, claimableAt = claim(maxVersion, slots, token, lease)
    leaseAt = #claims > 0 and math.min(leaseAt, now + lease) or leaseAt
    workAt = agenda.nextWorkAt()
  end
  local call = use('lib/call')
  call.poll = {
    listener = listener,
    hasRoom = #claims < 3 * slots,
    leftRuns = claimableAt <= now or hasNewerQueue(maxVersion),
  }
  if call.hasFanOuts and agenda.firstTime(layout.outbox) > now then
    use('lib/fanout').postShare()
  end
  local hasOutcomes = agenda.firstTime(layout.outbox) <= now
  local outcomes = hasOutcomes and use('lib/outbox').lend(lease) or NOTHING
  local schedules = firesSchedules and agenda.due(layout.ticks, MOST_SCHEDULES) or NOTHING

  workAt = math.min(workAt, call.hasFanOuts and now or agenda.firstTime(layout.outbox))
  announce(math.min(workAt, claimableAt > now and claimableAt or NEVER))
  local tickAt = firesSchedules and agenda.firstTime(layout.ticks) or NEVER
  local version = config and not state.provisional and config.version or 0
  local moreToClaim = math.min(claimableAt, workAt, leaseAt) <= now
  local nextDueAt = math.min(state.polledDueAt or NEVER, leaseAt, tickAt)
  return { version, moreToClaim, nextDueAt, claims, outcomes, schedules, expired }
end

-- A claim comes with a whole lease from the time of the reply, and a schedule must still be due.
function poll.replay(result, token, _, _, lease, firesSchedules)
  local version, moreToClaim, nextDueAt, claims, outcomes, _, expired = unpack(result)
  local ids, tokens = {}, {}
  for at = 1, #claims, 3 do
    ids[#ids + 1], tokens[#tokens + 1] = claims[at], token
  end
  use('work/renew').apply(ids, tokens, lease)
  firesSchedules = firesSchedules and not state.paused
  local schedules = firesSchedules and agenda.due(layout.ticks, MOST_SCHEDULES) or NOTHING
  return { version, moreToClaim, nextDueAt, claims, outcomes, schedules, expired }
end

local function readContents(claims, token)
  local visit, owns, contentOf = use('lib/runs').visit, use('lib/owner').owns, use('lib/content').of
  local function contentIfOwned(run)
    return owns(run, token) and contentOf(run, true)
  end
  local contents = {}
  for at = 1, #claims, 3 do
    contents[#contents + 1] = visit(claims[at], contentIfOwned)
  end
  return contents
end

function poll.reply(result, token)
  local version, moreToClaim, nextDueAt, claims, outcomes, schedules, expired = unpack(result)
  return {
    now,
    version,
    moreToClaim,
    nextDueAt,
    claims,
    #claims > 0 and readContents(claims, token) or NOTHING,
    #outcomes > 0 and use('lib/outbox').read(outcomes) or NOTHING,
    #schedules > 0 and use('lib/schedules').readAll(schedules) or NOTHING,
    expired,
    version > 0 and workflow.config and workflow.config.stamp or '',
  }
end

return poll
