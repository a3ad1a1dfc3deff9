-- Outcomes on their way to parents. A link is its ref, a space, and the parent's run id.
local MOST_LENT = 250
local MOST_POSTED = 250
local MOST_BYTES_POSTED = 1048576

local call = use('lib/call')
local clock = use('lib/clock')
local layout = use('lib/layout')
local pending = use('lib/pending')

local postsLeft, bytesLeft = MOST_POSTED, MOST_BYTES_POSTED

local outbox = {}

-- Fixed width keeps the outcomes of one instant in the order of posting.
local function nameOf(outcomeId)
  return string.format('%016d', outcomeId)
end

local function post(link, childId, ending)
  local outcomeId = use('lib/workflow').next('outcome')
  local name = nameOf(outcomeId)
  pending.field(layout.outcomes, name, cmsgpack.pack(outcomeId, link, childId, unpack(ending)))
  pending.score(layout.outbox, name, clock.nowText)
  use('lib/notices').dueAt(clock.now)
end

-- Returns how many copies of an output this call may still post, which is at least one.
function outbox.copiesAllowed(output)
  return math.max(1, math.min(postsLeft, math.floor(bytesLeft / (#output + 1))))
end

function outbox.postAll(links, childId, ending)
  for _, link in ipairs(links) do
    post(link, childId, ending)
  end
  postsLeft, bytesLeft = postsLeft - #links, bytesLeft - #links * #ending[3]
end

function outbox.postToLinks(run, ending)
  local parts, allowed = use('lib/parts'), outbox.copiesAllowed(ending[3])
  local links = parts.read(run, 'links', 'ZRANGE', '0', allowed)
  if #links > allowed then
    use('lib/fanout').begin(run, ending)
  else
    outbox.postAll(links, run.id, ending)
    parts.remove(run, 'links')
  end
end

local function attach(run, id, link)
  local ending = use('lib/content').ending(run)
  if ending then
    post(link, id, ending)
  else
    use('lib/parts').write(run, 'links', 'ZADD', '0', link)
    run.extra.linked = true
    use('lib/runs').save(run)
  end
end

-- Has a run's outcome sent along a link: when it ends, or at once if it has ended or is missing.
function outbox.attach(id, link)
  use('lib/runs').visit(id, attach, id, link)
end

-- Returns the names of some outcomes that are due, and makes them due again after the lease.
function outbox.lend(lease)
  local names, dueAgain = {}, clock.text(clock.after(lease))
  for i, name in ipairs(use('lib/agenda').due(layout.outbox, MOST_LENT)) do
    if call.room <= 0 then
      break
    end
    local length = call.read('HSTRLEN', layout.outcomes, name)
    names[i], call.room = name, call.room - length
    pending.score(layout.outbox, name, length > 0 and dueAgain)
  end
  return names
end

-- Returns packed outcomes, with false for one that has been acknowledged.
function outbox.read(names)
  return call.read('HMGET', layout.outcomes, unpack(names))
end

function outbox.acknowledge(outcomeId, ref)
  pending.score(layout.outbox, nameOf(outcomeId), false)
  pending.field(layout.outcomes, nameOf(outcomeId), false)
  pending.field(layout.receipts, ref, false)
end

return outbox
