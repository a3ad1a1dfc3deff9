--[[
  Finds the runs that retention removes for those that end.
  Leaves `spentIds`, and `firstEnded`, the first time of the index afterwards if that is known.
]]
local endedKey = ends > 0 and base .. layout.ended.COMPLETED
local spentIds, firstEnded = false, firstTimes[layout.ended.COMPLETED]
if ends > 0 then
  local excess = command('ZCARD', endedKey) + ends - completedCount
  firstEnded = firstEnded == nil and now or firstEnded and firstEnded < now and firstEnded
  if excess > 0 then
    local place = format('%d', excess)
    firstEnded = tonumber(command('ZRANGE', endedKey, place, place, 'WITHSCORES')[2])
    -- Among the runs that end in one millisecond, the ids decide which go.
    if not firstEnded or firstEnded >= now or excess > ends + MOST_BACKLOG_TRIMMED then
      return
    end
    spentIds = command('ZRANGE', endedKey, '0', format('%d', excess - 1))
    if command('EXISTS', base .. layout.labels, base .. layout.runsWithParts) > 0 then
      local labels = command('HMGET', base .. layout.labels, unpack(spentIds))
      local hasParts = command('SMISMEMBER', base .. layout.runsWithParts, unpack(spentIds))
      for i = 1, excess do
        if labels[i] or hasParts[i] == 1 then
          return
        end
      end
    end
  end
end
