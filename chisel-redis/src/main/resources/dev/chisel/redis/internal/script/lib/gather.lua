-- Adds an input to the open debounce or digest of its key, or opens one. Such a run's input is
-- always apart, where a digest's items are joined by commas. Returns the result and the run's id.
local MOST_TAGS = 16

local clock = use('lib/clock')
local layout = use('lib/layout')
local moves = use('lib/moves')
local parts = use('lib/parts')
local pending = use('lib/pending')
local workflow = use('lib/workflow')

local function quietTime(run, debounce)
  return math.min(clock.after(debounce.quiet), clock.after(debounce.atMost, run.createdAt))
end

local function digestTime(run, digest, windowEnd)
  return run.extra.items >= digest.maxItems and clock.now or windowEnd
end

local function fits(run, input, digest)
  local items, length = run.extra.items, run.extra.inputApart
  return items < digest.maxItems and length + #input + #'[,]' <= digest.maxBytes
end

local function expiryOf(options)
  return clock.after(options.expireAfter or clock.NEVER)
end

-- A debounce becomes what its latest trigger would have made.
local function takeOptions(run, header, options)
  local config = workflow.config
  run.body = cmsgpack.pack(header, '')
  run.version = options.version or config.version
  run.priority = options.priority or config.priority
  if run.extra.tags or options.tags then
    use('lib/labels').setTags(run, options.tags)
  end
  use('lib/admission').setExpiry(run, expiryOf(options))
end

local function addTags(run, more)
  local tags, has = { unpack(run.extra.tags or {}) }, {}
  local before = #tags
  for _, tag in ipairs(tags) do
    has[tag] = true
  end
  for _, tag in ipairs(more) do
    if not has[tag] and #tags < MOST_TAGS then
      tags[#tags + 1] = tag
    end
  end
  if #tags > before then
    use('lib/labels').setTags(run, tags)
  end
end

-- A digest serves each of its inputs at least as well as that one's trigger asked.
local function addOptions(run, options)
  local config = workflow.config
  run.version = math.max(run.version, options.version or config.version)
  run.priority = math.min(run.priority, options.priority or config.priority)
  if options.tags then
    addTags(run, options.tags)
  end
  if run.extra.expires then
    local expiry = pending.readScore(layout.expiries, run.id) or 0
    use('lib/admission').setExpiry(run, math.max(expiry, expiryOf(options)))
  end
end

-- Returns whether the run took the input. One that is open and does not is queued.
local function merge(run, options, header, input)
  local extra = run and run.extra
  if not extra or extra.wait ~= 'DEBOUNCE' and extra.wait ~= 'DIGEST' then
    return false
  end
  local debounce, digest = workflow.config.debounce, workflow.config.digest
  local isOpen = extra.wakeAt > clock.now
  if isOpen and debounce and extra.wait == 'DEBOUNCE' then
    parts.write(run, 'input', 'SET', input)
    extra.inputApart = #input
    takeOptions(run, header, options)
    moves.wakeAt(run, quietTime(run, debounce))
  elseif isOpen and digest and extra.wait == 'DIGEST' and fits(run, input, digest) then
    if parts.read(run, 'input', 'STRLEN') ~= extra.inputApart then
      use('lib/runs').corrupt()
    end
    extra.inputApart = parts.write(run, 'input', 'APPEND', ',' .. input)
    extra.items = extra.items + 1
    addOptions(run, options)
    moves.wakeAt(run, digestTime(run, digest, extra.wakeAt))
  else
    moves.queue(run)
    return false
  end
  return true
end

return function(id, body, options)
  local field = options.key or ''
  local openId = pending.readField(layout.gathering, field)
  if openId and use('lib/runs').visit(openId, merge, options, cmsgpack.unpack(body)) then
    return 'MERGED', openId
  end
  local debounce, digest = workflow.config.debounce, workflow.config.digest
  local run = use('lib/admission').create(id, body, options, true)
  if debounce then
    moves.park(run, 'DEBOUNCE', quietTime(run, debounce), '')
  else
    run.extra.items = 1
    moves.park(run, 'DIGEST', digestTime(run, digest, clock.after(digest.window)), '')
  end
  pending.field(layout.gathering, field, id)
  return 'CREATED', id
end
