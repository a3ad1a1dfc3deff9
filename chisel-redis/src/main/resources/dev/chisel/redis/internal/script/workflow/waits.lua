--[[
  Holds a share of the waiting runs to the workflow's options. The field `waitsFrom` of `meta` is the
  sequence that a review has come to, and is absent while none is under way.

  again  whether to begin a review if none is under way

  Reply  whether more runs may remain
]]
local SHARE = 100

local clock = use('lib/clock')
local layout = use('lib/layout')
local pending = use('lib/pending')
local workflow = use('lib/workflow')

local function latestEnd(run, config)
  local extra, debounce, digest = run.extra, config.debounce, config.digest
  if extra.wait == 'DEBOUNCE' then
    return debounce and math.min(clock.now + debounce.quiet, run.createdAt + debounce.atMost)
      or clock.now
  elseif extra.wait == 'DIGEST' then
    return digest and extra.items < digest.maxItems and run.createdAt + digest.window or clock.now
  end
  return extra.ending and clock.NEVER or run.startedAt + config.timeout
end

local function shorten(run)
  if run and run.status == 'WAITING' then
    local latest = latestEnd(run, workflow.config)
    if latest < run.extra.wakeAt then
      use('lib/moves').wakeAt(run, latest)
    end
  end
end

local function review(again)
  local from = pending.readField(layout.meta, 'waitsFrom')
  if not workflow.config or not (from or again) then
    return false
  end
  local idsAndSequences = pending.readIndex('ZRANGEBYSCORE', layout.status.WAITING,
    from or '0', '+inf', 'WITHSCORES', 'LIMIT', '0', SHARE)
  for at = 1, #idsAndSequences, 2 do
    use('lib/runs').visit(idsAndSequences[at], shorten)
  end
  local last = idsAndSequences[2 * SHARE]
  if from or last then
    pending.field(layout.meta, 'waitsFrom', last and clock.text(last + 1) or false)
  end
  return last ~= nil
end

return { apply = review }
