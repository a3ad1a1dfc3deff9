--[[
  A short cut for the calls that most load consists of: checkpoints and completions, then triggers,
  then a poll, all of runs that have no key, tag, parent, waiting caller or part.

  It is the body of a function of main.lua, without modules or helpers, since building those costs
  more than the commands do. It first reads, and returns nothing if it meets anything unusual; the
  modules then do the call. Otherwise it stores what they would have, and returns their replies as
  one MessagePack list. PlainCallTest holds it to that.

  The sender vouches for the order of the operations, and that none has marks, or options but
  ownId, version, priority and partitions.
]]
local LARGEST_RECORD = 4096
local LARGEST_NEW_BODY = 2048
local LARGEST_OUTPUT_IN_RECORD = 1024
local MOST_CLAIMS = 100
local MOST_BACKLOG_TRIMMED = 100
local REMEMBER_MILLIS = '300000'
local SHORT_AGE = 30000
local SHORT_COUNT = 1000
local UNLIMITED = 2147483647
local PRIORITY_OFFSET = 2147483648
local CHECK_MODULUS = 65521
local NEVER = 1e15
-- A record after its owner, and the lengths of an absent key, output and extra: see lib/record.
local STATE = '>c16I4i4I7I7I7I7I2c10'
local NOTHING_MORE = '\0\0\0\0\0\0\0\0\0\0'
local WHOLE_STATE = '>c0c16I4i4I7I7I7I7I2c10'
local COMPLETED_STATE = '>c0c16I4i4I7I7I7I7I2I4I2c0I4'

local command, sub, format = redis.call, string.sub, string.format
local pack, unpackStruct = struct.pack, struct.unpack
local base, now, lane, number, mustRemember, mayGrow, database = cmsgpack.unpack(ARGV[1])
local values = { cmsgpack.unpack(ARGV[2]) }
local runPrefix, absent = base .. layout.run, KEYS[1]

---- Checkpoints and completions: check the owners.
local keys, results, owners, at = { nil, nil, nil, nil }, { nil, nil, nil, nil }, 0, 1
local finishes = 0
while values[at] == op.WRITE or values[at] == op.FINISH do
  owners = owners + 1
  keys[owners], results[owners] = runPrefix .. values[at + 2], 'OWNED'
  finishes = values[at] == op.FINISH and finishes + 1 or finishes
  at = at + 2 + values[at + 1]
end
local firstOther = at
local stored = owners > 0 and command('MGET', unpack(keys))
local seen = (owners > 1 or values[at]) and {}
local movesRuns = finishes > 0 or values[at]

if movesRuns and not now then
  local time = command('TIME')
  now = time[1] * 1000 + math.floor(time[2] / 1000)
end
local nowText = movesRuns and format('%d', now)

-- The arguments of MSET, and of the commands that file the runs that end.
local records, saved = movesRuns and { nil, nil, nil, nil, nil, nil, nil, nil }, 0
local endedIds, endedSequences = finishes > 0 and {}, finishes > 0 and {}
local ends = 0
at = 1
for i = 1, owners do
  local id, entries, record = values[at + 2], values[at + 4], stored[i]
  local front = 'RUNNING\0b' .. values[at + 3] .. '\0'
  if not record or sub(record, 1, #front) ~= front or #record + #entries > LARGEST_RECORD
    or seen and seen[id] then
    return
  end
  if seen then
    seen[id] = true
  end
  if values[at] == op.FINISH then
    local output = values[at + 8]
    local sequence, version, priority, createdAt, since, startedAt, turn, check, more, bodyAt =
      unpackStruct(STATE, record, #front + 1)
    local sum = sequence + version + priority + createdAt + startedAt + turn
    if more ~= NOTHING_MORE or check ~= (sum + since) % CHECK_MODULUS
      or #output > LARGEST_OUTPUT_IN_RECORD then
      return
    end
    records[saved + 1] = keys[i]
    records[saved + 2] = pack(COMPLETED_STATE, 'COMPLETED\0b\0', sequence, version, priority,
      createdAt, now, startedAt, turn, (sum + now) % CHECK_MODULUS, 0, #output, output, 0)
      .. sub(record, bodyAt) .. entries
    saved, ends = saved + 2, ends + 1
    endedIds[ends], endedSequences[2 * ends - 1], endedSequences[2 * ends] = id, sequence, id
  end
  at = at + 2 + values[at + 1]
end

-- Checkpoints that stand alone may be repeated, so they need no check of permissions and no memory.
if lane == '' then
  at = 1
  for i = 1, owners do
    command('APPEND', keys[i], values[at + 4])
    at = at + 2 + values[at + 1]
  end
  return cmsgpack.pack(results)
end

-- The order of these two matters when Redis is full: see lib/lane.
if mayGrow then
  command('SET', absent, '', 'XX')
end
local laneKey = base .. layout.lane .. lane
local memory = command('GETEX', laneKey)
if not movesRuns or memory and number <= select(2, cmsgpack.unpack_one(memory)) then
  return
end

---- The workflow: see lib/workflow.
local metaKey = base .. layout.meta
local meta = command('HMGET', metaKey, 'format', 'config', 'state', 'fanOuts', 'idle')
if meta[1] ~= '1' and meta[1] ~= '1+partitions' or not meta[3] or meta[4] then
  return
end
local _, version, priority, keyRequired, globalConcurrency, _, rate, _, debounce, digest,
  completedAge, completedCount, failedAge, failedCount, cancelledAge, cancelledCount, _, stamp,
  partitions, partition = cmsgpack.unpack(meta[2])
local keepsEndings = completedAge < SHORT_AGE or completedCount < SHORT_COUNT
local tellsSequences = keepsEndings or failedAge < SHORT_AGE or failedCount < SHORT_COUNT
  or cancelledAge < SHORT_AGE or cancelledCount < SHORT_COUNT
local lastSequence, lastTurn, outcome, revision, paused, provisional, polledDueAt, trimming,
  reviewFrom, queues, firstTimes = cmsgpack.unpack(meta[3])
if keyRequired or globalConcurrency < UNLIMITED or rate or debounce or digest or completedAge == 0
  or paused or trimming or reviewFrom then
  return
end

---- Triggers: find that every run is new.
local newKeys, newRuns, operations = false, 0, owners
at = firstOther
while values[at] == op.TRIGGER do
  local ids, bodies, options = values[at + 2], values[at + 3], values[at + 4]
  newKeys = newKeys or {}
  for i = 1, #ids do
    local id, own = ids[i], options[i]
    if seen[id] or #bodies[i] > LARGEST_NEW_BODY or own and own ~= version and (type(own) ~= 'table'
      or (own.version or version) ~= version or (own.priority or priority) ~= priority) then
      return
    end
    if (partition == 0 and partitions or nil) ~= (own and own ~= version and own.partitions or nil) then
      return
    end
    newRuns = newRuns + 1
    seen[id], newKeys[newRuns] = true, runPrefix .. id
  end
  at = at + 5
end
if values[at] and values[at] ~= op.POLL or newRuns > 0 and command('EXISTS', unpack(newKeys)) > 0 then
  return
end

---- The poll: find that nothing is due, and that only the current version's fresh runs are queued.
local token, maxVersion, slots, lease, firesSchedules, listener = unpack(values, at + 2, at + 7)
local queue = layout.fresh .. format('%d', version)
local wasQueued = queues[queue]
local claims, contents, started, leased, claimed, queuedIds = false, false, false, false, 0, false
local wanted, leftInQueue, runningFront, leaseEnd = 0, wasQueued, false, false
if token then
  if version > maxVersion or next(queues, wasQueued and queue or nil)
    or wasQueued and next(queues) ~= queue then
    return
  end
  for index, time in next, firstTimes do
    if not time then
      time = tonumber(command('ZRANGE', base .. index, '0', '0', 'WITHSCORES')[2])
      firstTimes[index] = time
    end
    local age = index == layout.ended.COMPLETED and completedAge or index == layout.ended.FAILED and failedAge
      or index == layout.ended.CANCELLED and cancelledAge or 0
    if time and time + age <= now and (firesSchedules or index ~= layout.ticks) then
      return
    end
  end
  lease = now + lease < NEVER and lease or NEVER - now
  wanted = slots < MOST_CLAIMS and slots or MOST_CLAIMS
  claims, contents, started, leased = {}, {}, {}, {}
  runningFront, leaseEnd = 'RUNNING\0b' .. token .. '\0', format('%d', now + lease)
end
if token and wasQueued then
  local members = command('ZRANGE', base .. queue, '0', format('%d', wanted))
  local queuedKeys = {}
  queuedIds, leftInQueue = {}, #members > wanted
  claimed = leftInQueue and wanted or #members
  for i = 1, claimed do
    -- A key's ticket has more after the id, so no record is found for it.
    queuedIds[i] = sub(members[i], 12, -2)
    queuedKeys[i] = runPrefix .. queuedIds[i]
  end
  local found = claimed > 0 and command('MGET', unpack(queuedKeys))
  for i = 1, claimed do
    local id, record = queuedIds[i], found[i]
    if not record or sub(record, 1, 9) ~= 'QUEUED\0b\0' then
      return
    end
    local sequence, ownVersion, ownPriority, createdAt, since, startedAt, turn, check, more, bodyAt =
      unpackStruct(STATE, record, 10)
    local sum = sequence + ownVersion + ownPriority + createdAt + turn
    if more ~= NOTHING_MORE or since ~= createdAt or startedAt ~= NEVER or ownPriority > priority
      or check ~= (sum + since + NEVER) % CHECK_MODULUS then
      return
    end
    record = pack(WHOLE_STATE, runningFront, sequence, ownVersion, ownPriority, createdAt, now, now,
      turn, (sum + now + now) % CHECK_MODULUS, NOTHING_MORE) .. sub(record, bodyAt)
    records[saved + 1], records[saved + 2], saved = queuedKeys[i], record, saved + 2
    claims[3 * i - 2], claims[3 * i - 1], claims[3 * i], contents[i] = id, since, true, record
    started[2 * i - 1], started[2 * i], leased[2 * i - 1], leased[2 * i] = sequence, id, leaseEnd, id
  end
end
local dequeued = claimed

---- Retention: find the runs that those which end will push out.
local endedKey = ends > 0 and base .. layout.ended.COMPLETED
local spentIds, firstEnded = false, firstTimes[layout.ended.COMPLETED]
if ends > 0 then
  local excess = command('ZCARD', endedKey) + ends - completedCount
  firstEnded = firstEnded == nil and now or firstEnded and firstEnded < now and firstEnded
  if excess > 0 then
    local place = format('%d', excess)
    firstEnded = tonumber(command('ZRANGE', endedKey, place, place, 'WITHSCORES')[2])
    -- Among the runs that end in one millisecond, the ids decide which go.
    if not firstEnded or firstEnded >= now or excess > ends + MOST_BACKLOG_TRIMMED then
      return
    end
    spentIds = command('ZRANGE', endedKey, '0', format('%d', excess - 1))
    if command('EXISTS', base .. layout.labels, base .. layout.runsWithParts) > 0 then
      local labels = command('HMGET', base .. layout.labels, unpack(spentIds))
      local hasParts = command('SMISMEMBER', base .. layout.runsWithParts, unpack(spentIds))
      for i = 1, excess do
        if labels[i] or hasParts[i] == 1 then
          return
        end
      end
    end
  end
end

---- Triggers: make the runs. One that the poll claims never enters the queue.
local queuedSequences, members, queued, made = false, false, 0, 0
at = firstOther
while values[at] == op.TRIGGER do
  local ids, bodies, options, created = values[at + 2], values[at + 3], values[at + 4], {}
  for i = 1, #ids do
    lastSequence = lastSequence < now * 1000 and now * 1000 or lastSequence + 1
    lastTurn, made = lastTurn + 1, made + 1
    local id, sequence, record = ids[i], format('%016d', lastSequence), nil
    local sum = lastSequence + version + priority + now + now + lastTurn
    if claimed < wanted then
      record = pack(WHOLE_STATE, runningFront, sequence, version, priority, now, now, now, lastTurn,
        (sum + now) % CHECK_MODULUS, NOTHING_MORE) .. bodies[i]
      claimed = claimed + 1
      local third, second = 3 * claimed, 2 * claimed
      claims[third - 2], claims[third - 1], claims[third], contents[claimed] = id, now, true, record
      started[second - 1], started[second], leased[second - 1], leased[second] =
        sequence, id, leaseEnd, id
    else
      record = pack(WHOLE_STATE, 'QUEUED\0b\0', sequence, version, priority, now, now, NEVER,
        lastTurn, (sum + NEVER) % CHECK_MODULUS, NOTHING_MORE) .. bodies[i]
      queuedSequences, members, queued = queuedSequences or {}, members or {}, queued + 2
      queuedSequences[queued - 1], queuedSequences[queued] = sequence, id
      members[queued - 1], members[queued] =
        '0', pack('>I4I7s', priority + PRIORITY_OFFSET, lastTurn, id)
    end
    records[saved + 1], records[saved + 2], saved = newKeys[made], record, saved + 2
    created[i] = (tellsSequences or options[i] ~= version and options[i] and options[i].ownId)
      and { 'CREATED', id, lastSequence } or 'CREATED'
  end
  operations, at = operations + 1, at + 5
  results[operations] = created
end
leftInQueue = leftInQueue or queued > 0
queues[queue] = leftInQueue and version or nil

---- Write, in the order of lib/pending, once it is known that Redis will allow it all.
if saved > 0 or owners > 0 then
  local removes, appends = ends > 0 or dequeued > 0, owners > ends
  local function commands(try, key)
    return (mayGrow or try('SET', key, '', 'XX')) and try('HSET', key, '', '')
      and try('MSET', key, '') and try('ZADD', key, 'XX', '0', '')
      and (not appends or try('APPEND', key, ''))
      and (not removes or try('ZREM', key, ''))
      and (not (spentIds or dequeued > 0) or try('ZREMRANGEBYRANK', key, '0', '0'))
      and (not spentIds or try('UNLINK', key))
      and (ends == 0 or try('HINCRBY', key, '', '0') and try('ZRANGE', key, '0', '0'))
  end
  if not (redis.acl_check_cmd and commands(redis.acl_check_cmd, absent)) then
    use('lib/probes')(commands)
  end
  hasWritten = true
end
local runningKey, leasesKey = base .. layout.status.RUNNING, base .. layout.leases
if queued > 0 then
  command('ZADD', base .. layout.status.QUEUED, unpack(queuedSequences))
  command('ZADD', base .. queue, unpack(members))
end
if claimed > 0 then
  command('ZADD', runningKey, unpack(started))
  command('ZADD', leasesKey, unpack(leased))
  local first = firstTimes[layout.leases]
  firstTimes[layout.leases] = first and first < now + lease and first or now + lease
end
if ends > 0 then
  command('ZADD', base .. layout.status.COMPLETED, unpack(endedSequences))
  for i = 1, 2 * ends, 2 do
    endedSequences[i] = nowText
  end
  command('ZADD', endedKey, unpack(endedSequences))
end
if saved > 0 then
  command('MSET', unpack(records))
end
at = 1
for i = 1, owners do
  if values[at] == op.WRITE then
    command('APPEND', keys[i], values[at + 4])
  elseif keepsEndings then
    use('lib/call').writing = true
    use('lib/keptending').keep(use('lib/record').decode(values[at + 2], stored[i]), 'COMPLETED',
      'WORKER', values[at + 8])
  end
  at = at + 2 + values[at + 1]
end
if dequeued > 0 then
  command('ZREM', base .. layout.status.QUEUED, unpack(queuedIds))
  command('ZREMRANGEBYRANK', base .. queue, '0', format('%d', dequeued - 1))
end
if spentIds then
  command('ZREM', base .. layout.status.COMPLETED, unpack(spentIds))
  command('ZREMRANGEBYRANK', endedKey, '0', format('%d', #spentIds - 1))
  for i = 1, #spentIds do
    spentIds[i] = runPrefix .. spentIds[i]
  end
  command('UNLINK', unpack(spentIds))
end
local wakeAt = NEVER
if ends > 0 then
  command('ZREM', runningKey, unpack(endedIds))
  command('ZREM', leasesKey, unpack(endedIds))
  firstTimes[layout.leases] = token ~= nil
    and tonumber(command('ZRANGE', leasesKey, '0', '0', 'WITHSCORES')[2])
  firstTimes[layout.ended.COMPLETED] = firstEnded
    or token and tonumber(command('ZRANGE', endedKey, '0', '0', 'WITHSCORES')[2]) or false
  local field = format('%d COMPLETED', now - now % 60000)
  if command('HINCRBY', base .. layout.activity, field, format('%d', ends)) == ends then
    -- Old minutes that stay are left out when read, and go with the next one's first count.
    pcall(use('lib/activity').forgetOld)
  end
  if now + completedAge < (polledDueAt or NEVER) then
    wakeAt = now + completedAge
  end
end

---- The poll's answer: see work/poll.
local nextDueAt
if token then
  local workAt, ownAt = NEVER, NEVER
  for index, time in next, firstTimes do
    if index == layout.leases or index == layout.ticks then
      ownAt = time < ownAt and (firesSchedules or index == layout.leases) and time or ownAt
    else
      time = time + (index == layout.ended.COMPLETED and completedAge
        or index == layout.ended.FAILED and failedAge or index == layout.ended.CANCELLED and cancelledAge or 0)
      workAt = time < workAt and time or workAt
    end
  end
  if workAt < (polledDueAt or NEVER) and workAt < wakeAt then
    wakeAt = workAt
  end
  polledDueAt, nextDueAt = workAt < NEVER and workAt, workAt < ownAt and workAt or ownAt
  local none = {}
  version, operations = provisional and 0 or version, operations + 1
  results[operations] = { version, leftInQueue, nextDueAt, claims, none, none, none }
end

local state = cmsgpack.pack(lastSequence, lastTurn, outcome, revision, paused, provisional,
  polledDueAt, trimming, reviewFrom, queues, firstTimes)
if state ~= meta[3] then
  command('HSET', metaKey, 'state', state)
end
if hasWritten or mustRemember then
  command('SET', laneKey, cmsgpack.pack(number, results), 'PX', REMEMBER_MILLIS)
end
if token then
  local none = results[operations][5]
  results[operations] = { now, version, leftInQueue, nextDueAt, claims, contents, none, none, none,
    version > 0 and stamp or '' }
end

---- Wake other workers: see lib/notices.
local idle, claimable = meta[5] or '.', queued > 0 and not wasQueued
if claimable or sub(idle, 1, 1) == '!'
  or listener and (claimed < slots) == not string.find(idle, listener, 1, true) then
  local wakesAll, awaitsPoll = use('lib/idle').update(base, database, idle, claimable,
    token and { listener = listener, hasRoom = claimed < slots, leftRuns = leftInQueue })
  wakeAt = wakesAll and now or wakeAt
  results[operations + 1] = awaitsPoll or nil
end
if wakeAt < NEVER then
  redis.pcall('PUBLISH', base .. layout.workChannel, cmsgpack.pack(database, wakeAt - now, {}))
end
return cmsgpack.pack(results)
