--[[
  Notes that a worker still runs a step's body for a run, or that it has stopped doing so.

  id          the run, which need not exist
  workerId    the worker
  timeToLive  for how long the note holds; 0 removes it
]]
local call = use('lib/call')
local clock = use('lib/clock')

return {
  apply = function(id, workerId, timeToLive)
    local notes = use('lib/layout').bodies .. id
    call.write('ZADD', notes, clock.text(clock.after(timeToLive)), workerId)
    for _, spent in ipairs(call.read('ZRANGEBYSCORE', notes, '-inf', clock.nowText)) do
      call.write('ZREM', notes, spent)
    end
    local latest = call.read('ZRANGE', notes, '-1', '-1', 'WITHSCORES')[2]
    if latest then
      call.write('PEXPIRE', notes, clock.text(tonumber(latest) - clock.now))
    end
    return true
  end,
}
