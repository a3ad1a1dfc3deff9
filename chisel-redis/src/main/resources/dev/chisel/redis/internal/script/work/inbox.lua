--[[
  Reads a page of a run's inbox.

  id, token  the run and its owner's fencing token
  from       the position of the first signal to return

  Reply      the ownership, now, the size of the inbox, and each signal's name, value and time
]]
local PAGE_SIGNALS = 100

local call = use('lib/call')
local runs = use('lib/runs')

local function readSignal(run, position)
  local packed = use('lib/parts').require(run, 'inbox', 'LINDEX', position)
  local readable, name, value, at = pcall(cmsgpack.unpack, packed)
  if not readable or type(name) ~= 'string' or type(value) ~= 'string' or type(at) ~= 'number' then
    runs.corrupt()
  end
  return { name, value, at }, #packed
end

local function readPage(run, token, from)
  local ownership = use('lib/owner').ownership(run, token)
  local total = ownership ~= 'LOST' and run.extra.signals or 0
  local signals = {}
  while from + #signals < total and #signals < PAGE_SIGNALS and call.room > 0 do
    local signal, length = readSignal(run, from + #signals)
    signals[#signals + 1], call.room = signal, call.room - length
  end
  return { ownership, use('lib/clock').now, total, signals }
end

return {
  repeatable = true,
  apply = function()
    return true
  end,
  reply = function(_, id, token, from)
    return runs.visit(id, readPage, token, from)
  end,
}
