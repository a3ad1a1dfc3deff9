--[[
  Lists runs by sequence, leaving out those that cannot be read.

  filter  a map of minSequence, maxSequence, newestFirst and limit, and of those that are set of
          status, tag, key, parent and owing

  Reply   each run's id and record without its body, in one list; the last sequence examined, or
          false if there is no more
]]
local MOST_EXAMINED = 200

local call = use('lib/call')
local clock = use('lib/clock')
local layout = use('lib/layout')
local pending = use('lib/pending')

-- Returns the indexes to merge, and how much more than its sequence a run's score is in them.
local function indexesOf(filter)
  if filter.owing then
    return { layout.ended.FAILED, layout.ended.CANCELLED }, clock.NEVER
  end
  local indexes = {}
  for status, index in pairs(layout.status) do
    if status == (filter.status or status) then
      indexes[#indexes + 1] = index
      indexes[#indexes + 1] = status == 'QUEUED' and layout.requeued or nil
    end
  end
  return indexes, 0
end

local function findByStatus(filter, count)
  local indexes, offset = indexesOf(filter)
  local command, from, to = 'ZRANGEBYSCORE', filter.minSequence, filter.maxSequence
  if filter.newestFirst then
    command, from, to = 'ZREVRANGEBYSCORE', to, from
  end
  local found = {}
  for _, index in ipairs(indexes) do
    local members = pending.readIndex(command, index, clock.text(from + offset),
      clock.text(to + offset), 'WITHSCORES', 'LIMIT', '0', count)
    for i = 1, #members, 2 do
      found[#found + 1] = { id = members[i], sequence = tonumber(members[i + 1]) - offset }
    end
    -- Nothing beyond a full page of one index can be among the first of all.
    if #members == 2 * count then
      to = found[#found].sequence
    end
  end
  local direction = filter.newestFirst and -1 or 1
  table.sort(found, function(one, other)
    return direction * one.sequence < direction * other.sequence
  end)
  return found
end

local function hasTag(run, wanted)
  for _, tag in ipairs(run.extra.tags or {}) do
    if tag == wanted then
      return true
    end
  end
  return false
end

local function matches(run, filter)
  return (not filter.status or filter.status == run.status)
    and (not filter.key or filter.key == run.key)
    and (not filter.parent or filter.parent == run.extra.parent)
    and (not filter.tag or hasTag(run, filter.tag))
    and (not filter.owing or use('lib/retention').owes(run))
end

local function list(filter)
  local term = filter.parent and 'parent:' .. filter.parent
    or filter.key and 'key:' .. filter.key
    or filter.tag and 'tag:' .. filter.tag
  local most = (term or filter.owing and filter.status) and MOST_EXAMINED or math.min(MOST_EXAMINED, filter.limit)
  local found = term
      and use('lib/labels').find(
        term, filter.minSequence, filter.maxSequence, filter.newestFirst, most + 1)
    or findByStatus(filter, most + 1)

  local heads, examined = {}, 0
  while examined < math.min(most, #found) and #heads < 2 * filter.limit and call.room > 0 do
    examined = examined + 1
    local run = use('lib/runs').load(found[examined].id)
    if run and matches(run, filter) then
      heads[#heads + 1] = run.id
      heads[#heads + 1] = string.sub(run.stored, 1, #run.stored - #run.body)
      call.room = call.room - #heads[#heads]
    end
  end
  return { heads, examined > 0 and examined < #found and found[examined].sequence }
end

return { apply = list }
