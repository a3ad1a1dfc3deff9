--[[
  Makes the triggered runs. One that the poll claims never enters the queue.
  Leaves `queuedSequences` and `members` for ZADD, and `leftInQueue`.
]]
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
