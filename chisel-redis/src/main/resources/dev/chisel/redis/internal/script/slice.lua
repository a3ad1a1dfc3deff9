--[[
  Reads a slice of what lib/slices has set aside. It is a script of its own.

  KEYS[1]  the key
  ARGV[1]  MessagePack values: the position, the length, and whether it is the last slice

  Reply    the slice, which is empty if the key has expired
]]
local from, length, isLast = cmsgpack.unpack(ARGV[1])
local slice = redis.call('GETRANGE', KEYS[1], from, from + length - 1)
if isLast then
  redis.pcall('UNLINK', KEYS[1])
else
  redis.pcall('PEXPIRE', KEYS[1], '10000')
end
return slice
