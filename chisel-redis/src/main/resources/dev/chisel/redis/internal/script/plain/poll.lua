--[[
  Finds that nothing is due and that only the current version's fresh runs are queued, and makes
  the records of those that the poll claims. Leaves the poll's arguments, `wanted`, `claimed` and
  `dequeued`, the reply's `claims` and `contents`, and `started` and `leased` for ZADD.
]]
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
