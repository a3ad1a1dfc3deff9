--[[
  What competes to be claimed. Each version has a queue of resumed runs and one of fresh ones, in
  which a key's ticket stands for the head of its line.

  All scores are 0, so members sort by their bytes: priority, turn, run id, and a ticket's key.
]]
local MEMBER = '>I4I7s'
local PRIORITY_OFFSET = 2147483648

local layout = use('lib/layout')
local notices = use('lib/notices')
local pending = use('lib/pending')
local workflow = use('lib/workflow')

local NEVER = use('lib/clock').NEVER
local names = { [layout.fresh] = {}, [layout.resumed] = {} }
local known, score = workflow.state.queues, pending.score
local queues = {}
queues.PRIORITY_OFFSET = PRIORITY_OFFSET

-- While a poll is claiming, a function that is told of each new member.
queues.onEnter = false

local function nameOf(kind, version)
  local name = names[kind][version]
  if not name then
    name = kind .. version
    names[kind][version] = name
  end
  return name
end

local function memberOf(priority, turn, id, key)
  local member = struct.pack(MEMBER, priority + PRIORITY_OFFSET, turn, id)
  return key and member .. key or member
end

-- Returns a member's priority, turn, run id, and key or false.
function queues.parse(member)
  local priority, turn, id, keyAt = struct.unpack(MEMBER, member)
  return priority - PRIORITY_OFFSET, turn, id, keyAt <= #member and string.sub(member, keyAt)
end

function queues.holdsResumed(name, version)
  return name == nameOf(layout.resumed, version)
end

function queues.enter(kind, version, priority, turn, id, key)
  local name, member = nameOf(kind, version), memberOf(priority, turn, id, key)
  score(name, member, '0')
  -- Workers have been told of a queue that is listed, and poll until they find it empty.
  if not known[name] then
    workflow.edit().queues[name] = version
    notices.claimable = true
  end
  if queues.onEnter then
    queues.onEnter(name, version, member, priority)
  end
end

function queues.leave(kind, version, priority, turn, id, key)
  score(nameOf(kind, version), memberOf(priority, turn, id, key), false)
end

function queues.add(run)
  run.turn = workflow.next('turn')
  local isFresh = run.startedAt == NEVER
  if isFresh and run.key then
    use('lib/keys').join(run)
  else
    local kind = isFresh and layout.fresh or layout.resumed
    queues.enter(kind, run.version, run.priority, run.turn, run.id)
  end
end

function queues.remove(run)
  local isFresh = run.startedAt == NEVER
  if isFresh and run.key then
    use('lib/keys').leave(run)
  else
    local kind = isFresh and layout.fresh or layout.resumed
    queues.leave(kind, run.version, run.priority, run.turn, run.id)
  end
end

return queues
