--[[
  Writes, in the order of lib/pending, once it is known that Redis will allow it all. Nothing is
  declined from here on. Leaves `wakeAt`.
]]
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
