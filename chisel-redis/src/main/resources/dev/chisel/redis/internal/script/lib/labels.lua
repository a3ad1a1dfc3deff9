--[[
  Finds runs by key, tag and parent. A member of the lookup index is a term such as `tag:urgent`,
  then the run's sequence and id. A copy of each run's labels is kept beside the index, so they can
  be removed without the run's record.
]]
-- UTF-8 has neither byte, so they bound the members that begin with one term.
local TERM_END = '\254'
local PAST_SEQUENCE = '\255'
local SEQUENCE_DIGITS = 16

local layout = use('lib/layout')
local pending = use('lib/pending')

local labels = {}

local function file(id, score, sequence, key, parent, tags)
  local place = TERM_END .. sequence .. id
  if key then
    pending.score(layout.lookup, 'key:' .. key .. place, score)
  end
  if parent then
    pending.score(layout.lookup, 'parent:' .. parent .. place, score)
  end
  for i = 1, tags and #tags or 0 do
    pending.score(layout.lookup, 'tag:' .. tags[i] .. place, score)
  end
end

function labels.add(run)
  local parent, tags = run.extra.parent or false, run.extra.tags or false
  file(run.id, '0', run.sequence, run.key, parent, tags)
  pending.field(layout.labels, run.id, cmsgpack.pack(run.sequence, run.key, parent, tags))
end

function labels.remove(id, packed)
  file(id, false, cmsgpack.unpack(packed))
  pending.field(layout.labels, id, false)
end

function labels.setTags(run, tags)
  local packed = pending.readField(layout.labels, run.id)
  if packed then
    labels.remove(run.id, packed)
  end
  run.extra.tags = tags
  if run.key or tags then
    labels.add(run)
  end
end

-- Returns a run's key, parent and tags, each of which may be false.
function labels.of(id)
  local packed = pending.readField(layout.labels, id)
  if not packed then
    return false, false, false
  end
  return select(2, cmsgpack.unpack(packed))
end

-- Returns the id and sequence of up to `count` runs that have a term.
function labels.find(term, minSequence, maxSequence, newestFirst, count)
  local prefix = term .. TERM_END
  local low = '[' .. prefix .. string.format('%016d', minSequence)
  local high = '[' .. prefix .. string.format('%016d', maxSequence) .. PAST_SEQUENCE
  local members = newestFirst
      and pending.readIndex('ZREVRANGEBYLEX', layout.lookup, high, low, 'LIMIT', '0', count)
    or pending.readIndex('ZRANGEBYLEX', layout.lookup, low, high, 'LIMIT', '0', count)
  local found, idAt = {}, #prefix + SEQUENCE_DIGITS + 1
  for i, member in ipairs(members) do
    local sequence = tonumber(string.sub(member, #prefix + 1, idAt - 1))
    found[i] = { id = string.sub(member, idAt), sequence = sequence }
  end
  return found
end

return labels
