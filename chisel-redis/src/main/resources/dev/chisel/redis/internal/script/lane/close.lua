--[[
  Forgets a lane whose every call has been answered, and its worker if that is listed as idle.

  listener  see lib/idle
]]
local call = use('lib/call')

return {
  apply = function(listener)
    local idle, before = use('lib/idle'), call.idle
    call.idle = idle.without(before, listener)
    idle.save(call.base, before, call.idle)
    use('lib/lane').closed = true
    return use('work/remind').apply()
  end,
}
