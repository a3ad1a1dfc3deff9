--[[
  Reads a journal that is apart, as far as the reply has room.

  A scan reads values before it can know their size. So a short journal, whose values may all be
  large, is read by name, and its cursor is the names that are left, in JSON. A long one is scanned
  a bucket at a time.
]]
local MOST_READ_BY_NAME = 128
local START = '0'

local call = use('lib/call')
local parts = use('lib/parts')

local function add(entries, name, value)
  -- The empty name only marks the hash as whole.
  if value and name ~= '' then
    entries[#entries + 1] = name
    entries[#entries + 1] = value
    call.room = call.room - #name - #value
  end
end

local function byName(run, names, mustAdvance)
  local entries, taken, room = {}, 0, call.room
  while taken < #names do
    room = room - parts.read(run, 'journal', 'HSTRLEN', names[taken + 1])
    if room < 0 and (taken > 0 or not mustAdvance) then
      break
    end
    taken = taken + 1
  end
  local values = taken > 0 and parts.read(run, 'journal', 'HMGET', unpack(names, 1, taken))
  for i = 1, taken do
    add(entries, names[i], values[i])
  end
  return taken < #names and cjson.encode({ unpack(names, taken + 1) }), entries
end

local function byScan(run, cursor, count)
  local entries = {}
  while cursor and #entries < 2 * count and call.room > 0 do
    local scanned = parts.read(run, 'journal', 'HSCAN', cursor, 'COUNT', '1')
    local found = scanned[2]
    for i = 1, #found, 2 do
      add(entries, found[i], found[i + 1])
    end
    cursor = scanned[1] ~= START and scanned[1]
  end
  return cursor, entries
end

-- Reads about `count` entries, and at least one with `mustAdvance`. Returns the next cursor, which
-- is false at the end, and the entries' names and values.
return function(run, cursor, count, mustAdvance)
  if not use('lib/journal').isWhole(run) then
    use('lib/runs').corrupt()
  end
  if count <= 0 or call.room <= 0 then
    return cursor, {}
  end
  if string.sub(cursor, 1, 1) == '[' then
    return byName(run, cjson.decode(cursor), mustAdvance)
  end
  if cursor == START and parts.read(run, 'journal', 'HLEN') <= MOST_READ_BY_NAME then
    return byName(run, parts.read(run, 'journal', 'HKEYS'), mustAdvance)
  end
  return byScan(run, cursor, count)
end
