-- The sliding windows of rate limits: a list of recent start times for the workflow, and one for
-- each key. Where a function takes a key, false stands for the whole workflow.
local FORGOTTEN_PER_START = 8

local call = use('lib/call')
local clock = use('lib/clock')
local layout = use('lib/layout')
local pending = use('lib/pending')
local workflow = use('lib/workflow')

local rates = {}

local function windowOf(key)
  if key then
    return layout.starts .. ':' .. redis.sha1hex(key), workflow.config.ratePerKey
  end
  return layout.starts, workflow.config.rate
end

local function startTime(window, position)
  return tonumber(call.read('LINDEX', window, clock.text(position)))
end

local function keepUntil(window, time)
  pending.score(layout.windowEnds, window, clock.text(time))
  use('lib/notices').dueAt(time)
end

-- Returns when the limit next allows a start, or now.
function rates.freeAt(key)
  local window, rate = windowOf(key)
  local decisive = rate and startTime(window, -rate.max)
  return decisive and math.max(clock.now, clock.after(rate.per, decisive)) or clock.now
end

function rates.recordStart(key)
  local window, rate = windowOf(key)
  call.write('RPUSH', window, clock.nowText)
  for _ = 1, FORGOTTEN_PER_START do
    if (startTime(window, 0) or clock.NEVER) > clock.now - rate.per then
      break
    end
    call.write('LTRIM', window, '1', '-1')
  end
  keepUntil(window, clock.after(rate.per))
end

-- Removes a window whose time is up, unless its limit has grown longer since.
function rates.removeIfSpent(window)
  local rate = workflow.config[window == layout.starts and 'rate' or 'ratePerKey']
  local lastStart = rate and startTime(window, -1)
  if lastStart and lastStart + rate.per > clock.now then
    keepUntil(window, clock.after(rate.per, lastStart))
  else
    call.write('UNLINK', window)
    pending.score(layout.windowEnds, window, false)
  end
end

return rates
