--[[
  Removes the backup of a schedule that is not stored.

  id
]]
local schedules = use('lib/schedules')

return {
  apply = function(id)
    if not schedules.read(id) then
      schedules.setBackup(id, false)
    end
    return true
  end,
}
