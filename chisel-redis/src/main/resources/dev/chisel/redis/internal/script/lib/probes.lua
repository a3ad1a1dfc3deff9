-- Tries commands for lib/permissions by running them on the key that never exists. Whatever that
-- creates is removed at once, and reaches neither replicas nor the append-only file.
local key, attempt, mayUnlink = KEYS[1], redis.pcall, false

local function try(command, ...)
  local creates = command == 'HSET' or command == 'MSET' or command == 'APPEND'
    or command == 'HINCRBY' or command == 'HSETNX' or command == 'RPUSH' or command == 'SADD'
  if creates and not mayUnlink then
    try('UNLINK', key)
  end
  local reply = attempt(command, ...)
  if type(reply) == 'table' and reply.err then
    redis.set_repl(redis.REPL_ALL)
    error('CHISELDENIED ' .. command .. ': ' .. reply.err, 0)
  end
  mayUnlink = mayUnlink or command == 'UNLINK'
  if creates then
    attempt('UNLINK', key)
  end
  return true
end

return function(commands)
  redis.set_repl(redis.REPL_NONE)
  commands(try, key)
  redis.set_repl(redis.REPL_ALL)
end
