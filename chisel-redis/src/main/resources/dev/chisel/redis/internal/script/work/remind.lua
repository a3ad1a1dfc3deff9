--[[
  Wakes every worker if the one that lib/idle woke has not polled. It may be gone or frozen, and so
  may the others that are listed. Those that live list themselves again.
]]
local call = use('lib/call')

return {
  apply = function()
    if string.sub(call.idle, 1, 1) == '!' then
      use('lib/idle').save(call.base, call.idle, '.')
      use('lib/notices').wakeAt(use('lib/clock').now)
      call.idle = '.'
    end
    return true
  end,
}
