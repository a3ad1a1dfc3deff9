--[[
  Runs a batch of operations on one workflow, or on the catalog.

  KEYS[1]  a key that never exists. Redis Cluster therefore runs no call while the slot migrates,
           when the undeclared keys that it touches could be on either node
  ARGV[1]  the envelope: see lib/call
  ARGV[2]  MessagePack values: for each operation its module, a count, and that many arguments
  ARGV[3]  present if the operations are of the kinds that plain.lua takes

  Reply    one item for each operation, and one more if a woken worker's poll is awaited: see
           lib/idle. plain.lua packs them, and lib/slices may set them aside. Or one of these
           errors: CHISELFORMAT, CHISELSTALE, and those of lib/stopped

  The other files are modules. `use` evaluates it the first time that a call needs it, and `used`
  holds those evaluated so far, so a call pays only for the code that it runs. An operation's
  module has these functions, of which only the first is required:

  apply(...)           makes the change. Its result is remembered, so it holds no payload
  replay(result, ...)  brings a remembered result up to date for a call that was sent again
  reply(result, ...)   adds the payloads to a result

  It sets `givesUp` if it ends its owner's hold on the run that is its first argument. It sets
  `repeatable` if it can be applied again, and then its reply is LATER once the call's is full.

  An absent argument or result is false, never nil.
]]
if ARGV[3] then
  local hasWritten = false
  local succeeded, replies = pcall(function()
    include('plain')
  end)
  if succeeded and replies then
    return replies
  elseif hasWritten then
    use('lib/call').writing = true
    return use('lib/stopped')(replies)
  end
end

local call = use('lib/call')
local lane = call.lane and use('lib/lane')

local refusal = call.formatRefusal() or lane and lane.refusal()
if refusal then
  return redis.error_reply(refusal)
end

local remembered = lane and lane.remembered()
if remembered == 'STOPPED' then
  return redis.error_reply('CHISELHALFWAY an earlier attempt at it failed')
end

local function applyAll(call, lane, remembered)
  local values = { cmsgpack.unpack(ARGV[2]) }
  local results, replies = remembered or {}, {}
  call.givenUp = remembered and use('lib/givenup')(values, remembered)
  if call.checksPermissions then
    use('lib/permissions')(use('lib/commands'))
  end
  local count, last = 0, 0
  while last < #values do
    local operation, first = use(values[last + 1]), last + 3
    count, last = count + 1, first + values[last + 2] - 1
    local result = results[count]
    if not remembered then
      result = operation.apply(unpack(values, first, last))
      results[count] = result
    elseif operation.replay then
      result = operation.replay(result, unpack(values, first, last))
    end
    if operation.reply then
      result = operation.repeatable and call.room <= 0 and 'LATER'
        or operation.reply(result, unpack(values, first, last))
    end
    replies[count] = result
  end

  if lane then
    if used['lib/retention'] then
      used['lib/retention'].commit()
    end
    if used['lib/pending'] then
      used['lib/pending'].commit()
    end
    if used['lib/workflow'] then
      used['lib/workflow'].save()
    end
    lane.remember(results)
    if used['lib/notices'] or call.poll 
      or call.lane ~= '' and string.sub(call.idle, 1, 1) == '!' then
      replies[count + 1] = use('lib/notices').publish() or nil
    end
  end
  return replies
end

local succeeded, replies = pcall(applyAll, call, lane, remembered)
if not succeeded then
  return use('lib/stopped')(replies)
end
return call.sliceBytes and use('lib/slices')(replies) or replies
