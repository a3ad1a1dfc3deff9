--[[
  Stores a workflow's options.

  packedConfig  the options that scripts enforce, as MessagePack values
  description   the engine's own account of them
  provisional   whether to leave an existing definition alone
]]
local call = use('lib/call')
local layout = use('lib/layout')
local notices = use('lib/notices')
local pending = use('lib/pending')
local workflow = use('lib/workflow')

local function keyLimitsDiffer(config, other)
  local rate, otherRate = config.ratePerKey or {}, other.ratePerKey or {}
  return config.concurrencyPerKey ~= other.concurrencyPerKey
    or rate.max ~= otherRate.max
    or rate.per ~= otherRate.per
end

local function keepsTooMany(config)
  for _, index in pairs(layout.ended) do
    if pending.readIndex('ZCARD', index) > config.maxCount[index] then
      return true
    end
  end
end

local function limitsWaits(config)
  return config.timeout < use('lib/clock').NEVER or config.debounce or config.digest
end

local function holdsNothingOfRuns()
  local indexes = { layout.requeued, layout.outbox, layout.deduplicationEnds, layout.windowEnds }
  for _, index in pairs(layout.status) do
    indexes[#indexes + 1] = index
  end
  for _, index in ipairs(indexes) do
    if pending.readIndex('ZCARD', index) > 0 then
      return false
    end
  end
  return true
end

local function mayReplace(before, config)
  return before.partitions == config.partitions or not before.partitions and holdsNothingOfRuns()
end

local function define(packedConfig, description, provisional)
  local before, config = workflow.config, workflow.newConfig(cmsgpack.unpack(packedConfig))
  if before and (provisional or not mayReplace(before, config)) then
    return true
  end
  if not before and (config.partition or 0) > 0 then
    workflow.set('paused', true)
  end
  local changed = before and (workflow.state.provisional or packedConfig ~= call.packedConfig)
  pending.field(layout.meta, 'format', config.partitions and call.PARTITIONED_FORMAT or call.FORMAT)
  pending.field(layout.meta, 'config', packedConfig)
  pending.field(layout.meta, 'description', description)
  workflow.config = config
  workflow.set('provisional', provisional)
  workflow.set('trimming', keepsTooMany(config))
  if before and keyLimitsDiffer(before, config)
    and pending.readIndex('ZCARD', layout.heldKeys) > 0 then
    workflow.set('reviewFrom', '-')
  end
  if changed then
    notices.wakeAt(use('lib/clock').now)
    if limitsWaits(before) or limitsWaits(config) then
      pending.field(layout.meta, 'waitsFrom', '0')
    end
  end
  call.packedConfig = packedConfig
  return true
end

return { apply = define }
