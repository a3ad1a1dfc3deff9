-- Loads and saves runs, and keeps a corrupt one from harming anything else.
local call = use('lib/call')
local layout = use('lib/layout')
local pending = use('lib/pending')
local record = use('lib/record')

local CORRUPT = 'CORRUPT'

local loaded, keyPrefix = call.runs, call.base .. layout.run
local decode, encode = record.decode, record.encode
local runs = {}

-- Abandons the action that `visit` or lib/inspect is running.
function runs.corrupt()
  error(CORRUPT, 0)
end

-- Returns the run, or false and whether something unreadable is stored in its place.
function runs.load(id)
  local run = loaded[id]
  if run ~= nil then
    return run, false
  end
  local stored = redis.pcall('GET', keyPrefix .. id)
  if not stored then
    return false, false
  end
  -- A read that Redis refuses says nothing about the run.
  if type(stored) == 'table' and not string.find(stored.err, 'WRONGTYPE', 1, true) then
    error(stored.err, 0)
  end
  local readable, decoded = pcall(decode, id, stored)
  if not readable then
    return false, true
  end
  loaded[id] = decoded
  return decoded, false
end

function runs.save(run)
  local id, stored = run.id, encode(run)
  run.stored = stored
  loaded[id] = run
  pending.record(keyPrefix .. id, stored)
end

function runs.remove(id)
  loaded[id] = false
  pending.record(keyPrefix .. id, false)
end

function runs.exists(id)
  local run = loaded[id]
  if run == nil then
    return redis.call('EXISTS', keyPrefix .. id) == 1
  end
  return run ~= false
end

-- Answers `exists` for all of these ids with one command, in the usual case that none does.
function runs.expectNew(ids)
  local keys = {}
  for i = 1, #ids do
    keys[i] = keyPrefix .. ids[i]
  end
  if #keys > 0 and redis.call('EXISTS', unpack(keys)) == 0 then
    for i = 1, #ids do
      loaded[ids[i]] = loaded[ids[i]] or false
    end
  end
end

-- Returns action(run, ...), where run is false if there is none. A run that proves corrupt is
-- first ended as FAILED, and the action is then applied to that.
function runs.visit(id, action, ...)
  local run = loaded[id] or runs.load(id)
  if run then
    local succeeded, result = pcall(action, run, ...)
    if succeeded then
      return result
    elseif result ~= CORRUPT then
      error(result, 0)
    end
  end
  return action(use('lib/salvage')(id), ...)
end

-- An own id can be used again once its run is removed, and the sequence tells the two runs apart.
-- With 0, any run will do.
function runs.hasSequence(run, sequence)
  return run and (sequence == 0 or tonumber(run.sequence) == sequence)
end

function runs.hasEnded(run)
  return layout.ended[run.status] ~= nil
end

return runs
