-- Gathers the changes of a call, to make them with one command for each key. The last change to a
-- member or field wins, and false removes it. Reads through this module see what is gathered.
local VALUES_PER_COMMAND = 4000

local call = use('lib/call')
local layout = use('lib/layout')
local base = call.base

local indexes, hashes, records = {}, {}, false
local removesMembers, removesFields = false, false
local pending = {}

-- Sets a member's score, which is a string, or removes the member.
function pending.score(index, member, score)
  local scores = indexes[index]
  if not scores then
    scores = {}
    indexes[index] = scores
    if string.find(index, layout.due, 1, true) then
      use('lib/workflow').edit().firstTimes[index] = false
    end
  end
  scores[member] = score
  removesMembers = removesMembers or not score
end

function pending.field(hash, field, value)
  local fields = hashes[hash]
  if not fields then
    fields = {}
    hashes[hash] = fields
  end
  fields[field] = value
  removesFields = removesFields or not value
end

function pending.record(key, value)
  records = records or {}
  records[key] = value
end

-- The arguments of the command being built, with room for a lone change.
local arguments = { false, false }

-- `unpack` fails near 8,000 values.
local function send(command, key, count)
  for first = 1, count, VALUES_PER_COMMAND do
    local last = first + VALUES_PER_COMMAND - 1
    last = count < last and count or last
    if key then
      redis.call(command, key, unpack(arguments, first, last))
    else
      redis.call(command, unpack(arguments, first, last))
    end
  end
end

-- Returns whether there are removals among the changes, which it leaves.
local function add(command, name, changes)
  local nameAt = command == 'ZADD' and 2 or 1
  local list, count, valueAt, hasRemovals = arguments, 0, 3 - nameAt, false
  for member, value in next, changes do
    if value then
      list[count + nameAt], list[count + valueAt] = member, value
      count = count + 2
    else
      hasRemovals = true
    end
  end
  if count > 0 then
    send(command, name and base .. name, count)
  end
  return hasRemovals
end

local function remove(command, name, changes)
  local list, count = arguments, 0
  for member, value in next, changes do
    if not value then
      count = count + 1
      list[count] = member
    end
  end
  send(command, name and base .. name, count)
end

local function addAll(command, changesByName)
  for name, changes in next, changesByName do
    if not add(command, name, changes) then
      changesByName[name] = nil
    end
  end
end

local function removeAll(command, changesByName)
  for name, changes in next, changesByName do
    remove(command, name, changes)
    changesByName[name] = nil
  end
end

-- Redis does not roll a script back, so a run enters its next index before it leaves its last.
function pending.flush()
  if records or next(indexes) or next(hashes) then
    call.beforeWriting()
    addAll('ZADD', indexes)
    addAll('HSET', hashes)
    if records and add('MSET', false, records) then
      remove('UNLINK', false, records)
    end
    records = false
    removeAll('ZREM', indexes)
    removeAll('HDEL', hashes)
  end
end

-- The flush that ends a call. If it is the call's first write, only its own commands are checked.
function pending.commit()
  if not call.writing and (records or next(indexes) or next(hashes)) then
    -- SET and HSET also store the lane's memory and the workflow's state.
    use('lib/permissions')(function(try, key)
      return try('SET', key, '', 'XX') and try('HSET', key, '', '')
        and (not next(indexes) or try('ZADD', key, 'XX', '0', ''))
        and (not removesMembers or try('ZREM', key, ''))
        and (not removesFields or try('HDEL', key, ''))
        and (not records or try('MSET', key, '') and try('UNLINK', key))
    end)
    call.writing = true
  end
  pending.flush()
end

function pending.readIndex(command, index, ...)
  if indexes[index] then
    pending.flush()
  end
  return redis.call(command, base .. index, ...)
end

-- Returns a member's score as a number, or nil.
function pending.readScore(index, member)
  local score = indexes[index] and indexes[index][member]
  if score == nil then
    score = redis.call('ZSCORE', base .. index, member)
  end
  return tonumber(score)
end

function pending.readField(hash, field)
  local value = hashes[hash] and hashes[hash][field]
  if value == nil then
    return redis.call('HGET', base .. hash, field)
  end
  return value
end

return pending
