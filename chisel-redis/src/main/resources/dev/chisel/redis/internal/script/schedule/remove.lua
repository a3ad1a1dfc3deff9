--[[
  Removes a schedule and its backup.

  id

  Reply  whether there was one
]]
local schedules = use('lib/schedules')

return {
  apply = function(id)
    schedules.setBackup(id, false)
    if not schedules.read(id) then
      return false
    end
    schedules.remove(id)
    return true
  end,
}
