--[[
  Appends a signal to a run's inbox.

  id, name, value
  signalId            false, or what makes a repeated signal harmless
  maxCount, maxBytes  how many signals, and how many bytes of signals and outcomes, a run may take

  Reply               ACCEPTED, DUPLICATE, NOT_ACTIVE, FULL or OUT_OF_MEMORY
]]
local parts = use('lib/parts')
local runs = use('lib/runs')

local function signal(run, name, value, signalId, maxCount, maxBytes)
  if run and signalId and parts.read(run, 'signals', 'SMISMEMBER', signalId)[1] == 1 then
    return 'DUPLICATE'
  end
  if not run or runs.hasEnded(run) then
    return 'NOT_ACTIVE'
  end
  local extra = run.extra
  local count, received = (extra.signals or 0) + 1, (extra.received or 0) + #value
  if count > maxCount or received > maxBytes then
    return 'FULL'
  end
  if use('lib/lane').outOfMemory then
    return 'OUT_OF_MEMORY'
  end
  local packed = cmsgpack.pack(name, value, use('lib/clock').now)
  local length = parts.read(run, 'inbox', 'LLEN')
  if length < count - 1 then
    runs.corrupt()
  end
  -- A call that was stopped half way can leave signals that were never accepted.
  if length >= count then
    parts.write(run, 'inbox', 'LTRIM', count > 1 and 0 or 1, count > 1 and count - 2 or 0)
  end
  parts.write(run, 'inbox', 'RPUSH', packed)
  if signalId then
    parts.write(run, 'signals', 'SADD', signalId)
  end
  extra.signals, extra.received = count, received
  if extra.wait == 'SIGNAL' then
    use('lib/moves').queue(run)
  else
    runs.save(run)
  end
  return 'ACCEPTED'
end

return {
  apply = function(id, ...)
    return runs.visit(id, signal, ...)
  end,
}
