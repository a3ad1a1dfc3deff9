--[[
  Reads a workflow at one moment.

  Reply  false if it is not defined, else: its packed options; its description; whether it is
         provisional; whether it is paused; each status and its count, in one list; when the oldest
         queued run was queued; when the rate limit allows a start; now; how many runs owe compensations
]]
local call = use('lib/call')
local clock = use('lib/clock')
local layout = use('lib/layout')
local workflow = use('lib/workflow')

local countOwing = use('lib/retention').countOwing

local function counts()
  local list = {}
  for status, index in pairs(layout.status) do
    local requeued = status == 'QUEUED' and call.read('ZCARD', layout.requeued) or 0
    list[#list + 1] = status
    list[#list + 1] = call.read('ZCARD', index) + requeued
  end
  return list
end

-- The runs of the main index were queued when they were created, so its first is its oldest. If its
-- record cannot be had, its sequence gives nearly the same time.
local function oldestQueuedAt()
  local requeued = call.read('ZRANGE', layout.requeuedSince, '0', '0', 'WITHSCORES')
  local first, firstAt = call.read('ZRANGE', layout.status.QUEUED, '0', '0', 'WITHSCORES'), clock.NEVER
  if first[1] then
    local wasRead, run = pcall(use('lib/runs').load, first[1])
    firstAt = wasRead and run and run.since or math.floor(first[2] / 1000)
  end
  return math.min(tonumber(requeued[2]) or clock.NEVER, firstAt)
end

return {
  apply = function()
    return workflow.config and {
      call.packedConfig,
      call.read('HGET', layout.meta, 'description'),
      workflow.state.provisional,
      workflow.state.paused,
      counts(),
      oldestQueuedAt(),
      use('lib/rates').freeAt(false),
      clock.now,
      countOwing(layout.ended.FAILED) + countOwing(layout.ended.CANCELLED),
    }
  end,
}
