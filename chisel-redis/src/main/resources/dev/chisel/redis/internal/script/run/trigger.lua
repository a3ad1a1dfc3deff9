--[[
  Creates runs.

  ids, bodies, options  one item for each run: see lib/admission

  Reply  OUT_OF_MEMORY, or each run's result: see admission.admitAll
]]
return {
  apply = function(ids, bodies, options)
    if use('lib/lane').outOfMemory then
      return 'OUT_OF_MEMORY'
    end
    return (use('lib/admission').admitAll(ids, bodies, options))
  end,
}
