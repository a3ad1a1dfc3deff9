--[[
  Does a call of checkpoints alone, and declines one that the lane has made before.
  Leaves `laneKey`.
]]
-- Checkpoints that stand alone may be repeated, so they need no check of permissions and no memory.
if lane == '' then
  at = 1
  for i = 1, owners do
    command('APPEND', keys[i], values[at + 4])
    at = at + 2 + values[at + 1]
  end
  return cmsgpack.pack(results)
end

-- The order of these two matters when Redis is full: see lib/lane.
if mayGrow then
  command('SET', absent, '', 'XX')
end
local laneKey = base .. layout.lane .. lane
local memory = command('GETEX', laneKey)
if not movesRuns or memory and number <= select(2, cmsgpack.unpack_one(memory)) then
  return
end
