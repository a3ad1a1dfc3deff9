-- How many runs ended in each recent minute: a hash with fields such as `<minute's start> FAILED`.
local MINUTE = 60000
local MINUTES_KEPT = 60

local call = use('lib/call')
local clock = use('lib/clock')
local hash = use('lib/layout').activity

local thisMinute = clock.now - clock.now % MINUTE
local activity = {}

local function parse(field)
  local start, status = string.match(field, '^(%d+) (%u+)$')
  return tonumber(start), status
end

local function isRecent(start)
  return start > thisMinute - MINUTES_KEPT * MINUTE
end

function activity.forgetOld()
  for _, field in ipairs(call.read('HKEYS', hash)) do
    if not isRecent((parse(field))) then
      redis.call('HDEL', call.base .. hash, field)
    end
  end
end

function activity.count(status, count)
  local field = clock.text(thisMinute) .. ' ' .. status
  if call.write('HINCRBY', hash, field, clock.text(count)) == count then
    activity.forgetOld()
  end
end

-- Returns a start, a status and a count for each field, in any order.
function activity.recent()
  local stored, counts = call.read('HGETALL', hash), {}
  for i = 1, #stored, 2 do
    local start, status = parse(stored[i])
    if isRecent(start) then
      counts[#counts + 1] = { start, status, tonumber(stored[i + 1]) }
    end
  end
  return counts
end

return activity
