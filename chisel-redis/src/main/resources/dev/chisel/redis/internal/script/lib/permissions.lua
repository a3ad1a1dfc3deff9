--[[
  Makes sure that Redis will allow some commands, before a call writes anything. Redis does not undo
  a script that it stops, but permissions cannot change while one runs.

  `commands(try, key)` passes each command to `try`, with arguments that suit an absent key, and
  returns whether all were allowed. A call that writes only as it ends checks the few commands of
  lib/pending or lib/retention. One that writes earlier checks all of lib/commands.
]]
return function(commands)
  local check = redis.acl_check_cmd
  if check then
    local known, allowed = pcall(commands, check, KEYS[1])
    if known and allowed then
      return
    end
  end
  -- Redis 6.2 cannot be asked. And only a real refusal gives a reason, and a line in ACL LOG.
  use('lib/probes')(commands)
end
