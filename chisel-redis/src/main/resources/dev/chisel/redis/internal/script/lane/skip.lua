--[[
  Stands in for a command whose caller has stopped waiting, in a call that is sent again. If the
  command has not taken effect by now, it never will.
]]
return {
  apply = function()
    return true
  end,
}
