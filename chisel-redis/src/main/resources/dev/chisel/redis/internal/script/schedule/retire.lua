--[[
  Removes a schedule, and keeps it as its backup.

  id
]]
local schedules = use('lib/schedules')

return {
  apply = function(id)
    local packed = schedules.read(id)
    if packed then
      schedules.setBackup(id, packed)
      schedules.remove(id)
    end
    return true
  end,
}
