--[[
  Sets a call's replies aside if they are larger than its sender can take, for slice.lua to fetch.
  Returns SET_ASIDE, the key and its length; or false if the replies are to go as they are.
]]
local KEPT_MILLIS = '10000'

local call = use('lib/call')

return function(replies)
  local packed = cmsgpack.pack(replies)
  if #packed <= call.sliceBytes then
    return false
  end
  local time = redis.pcall('TIME')
  if time.err then
    return false
  end
  local key = call.base .. use('lib/layout').reply .. time[1] .. '.' .. time[2]
  -- As in lib/lane, this lets the script write however full Redis is.
  redis.pcall('GETEX', KEYS[1])
  redis.set_repl(redis.REPL_NONE)
  return redis.pcall('SET', key, packed, 'PX', KEPT_MILLIS).ok and { 'SET_ASIDE', key, #packed }
end
