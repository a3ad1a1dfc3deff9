--[[
  Lists a worker for a time, and forgets some whose time is up.

  workerId, description, timeToLive

  Reply  the ids of the workers that were live before
]]
local MOST_FORGOTTEN = '100'

local clock = use('lib/clock')
local layout = use('lib/layout')
local pending = use('lib/pending')

return {
  apply = function(workerId, description, timeToLive)
    local live = pending.readIndex('ZRANGEBYSCORE', layout.workerEnds, '(' .. clock.nowText, '+inf')
    local gone = pending.readIndex(
      'ZRANGEBYSCORE', layout.workerEnds, '-inf', clock.nowText, 'LIMIT', '0', MOST_FORGOTTEN)
    for _, goneId in ipairs(gone) do
      use('catalog/leave').apply(goneId)
    end
    pending.score(layout.workerEnds, workerId, clock.text(clock.after(timeToLive)))
    pending.field(layout.workers, workerId, cmsgpack.pack(workerId, description, clock.now))
    return live
  end,
}
