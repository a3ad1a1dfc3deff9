--[[
  Reads every backup of a schedule.

  Reply  packed schedules, in any order
]]
return {
  apply = function()
    local idsAndBackups = use('lib/call').read('HGETALL', use('lib/layout').scheduleBackups)
    local backups = {}
    for at = 2, #idsAndBackups, 2 do
      backups[#backups + 1] = idsAndBackups[at]
    end
    return backups
  end,
}
