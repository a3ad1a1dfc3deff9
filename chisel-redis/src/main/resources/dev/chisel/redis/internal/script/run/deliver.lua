--[[
  Writes children's outcomes into their parents' journals.

  deliveries  each is the parent's id, the link's call, the entry's name, its value and a fallback
  maxBytes    past this many bytes of signals and outcomes, a parent gets the fallback

  Reply       for each, whether it is settled
]]
local parts = use('lib/parts')
local runs = use('lib/runs')

local function deliver(parent, maxBytes, linkCall, name, value, fallback)
  if not parent then
    return true
  end
  local extra = parent.extra
  use('lib/journal').moveApart(parent)
  local received = (extra.received or 0) + #value
  local fits = received <= maxBytes
  if parts.write(parent, 'journal', 'HSETNX', name, fits and value or fallback) == 1 and fits then
    extra.received = received
  end
  if extra.expecting then
    parts.write(parent, 'expected', 'SREM', name)
  end
  if extra.wait == 'CHILDREN' and parts.read(parent, 'expected', 'EXISTS') == 0 then
    use('lib/moves').queue(parent)
  else
    runs.save(parent)
  end
  return extra.openCall ~= linkCall or use('lib/layout').ended[parent.status] ~= nil
end

return {
  apply = function(deliveries, maxBytes)
    local settled = {}
    for i, delivery in ipairs(deliveries) do
      settled[i] = runs.visit(delivery[1], deliver, maxBytes, unpack(delivery, 2))
    end
    return settled
  end,
}
