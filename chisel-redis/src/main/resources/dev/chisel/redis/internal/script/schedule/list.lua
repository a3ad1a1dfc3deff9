--[[
  Lists schedules in the order of their ids' bytes.

  afterId  false to begin with the first
  limit

  Reply    packed schedules, as many as fit; and whether more were asked for and exist
]]
return {
  apply = function(afterId, limit)
    local ids = use('lib/call').read('ZRANGEBYLEX', use('lib/layout').scheduleIds,
      afterId and '(' .. afterId or '-', '+', 'LIMIT', '0', limit)
    local packed = use('lib/schedules').readAll(ids)
    return { packed, #packed < #ids }
  end,
}
