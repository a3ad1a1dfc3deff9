--[[
  Posts the outcome of a run that very many parents await, a share in each poll. Every parent needs
  a copy of the output, and no single call may make them all.

  The list `fanouts` has each such run's number, id and ending, packed. The links that are still to
  be served are in `fanouts:<number>`. A field of `meta` says whether the list has anything.
]]
local call = use('lib/call')
local layout = use('lib/layout')

local fanout = {}

local function linksOf(number)
  return layout.fanOuts .. ':' .. use('lib/clock').text(number)
end

-- Some servers have RENAME switched off.
local function takeLinks(run, name)
  local parts = use('lib/parts')
  if not pcall(parts.read, run, 'links', 'RENAME', call.base .. name) then
    for _, link in ipairs(parts.read(run, 'links', 'ZRANGE', '0', '-1')) do
      use('lib/pending').score(name, link, '0')
    end
    use('lib/pending').flush()
    parts.remove(run, 'links')
  end
end

-- Takes over the links of a run that has ended. They outlive the run from here on.
function fanout.begin(run, ending)
  local number = use('lib/workflow').next('outcome')
  call.write('HSET', layout.meta, 'fanOuts', '1')
  call.write('RPUSH', layout.fanOuts, cmsgpack.pack(number, run.id, unpack(ending)))
  takeLinks(run, linksOf(number))
  call.hasFanOuts = true
  use('lib/notices').dueAt(use('lib/clock').now)
end

function fanout.postShare()
  local packed = call.read('LINDEX', layout.fanOuts, '0')
  if packed then
    local outbox = use('lib/outbox')
    local number, childId, status, cause, output = cmsgpack.unpack(packed)
    local share = outbox.copiesAllowed(output)
    local links = call.read('ZRANGE', linksOf(number), '0', share - 1)
    outbox.postAll(links, childId, { status, cause, output })
    use('lib/pending').flush()
    if #links > 0 then
      call.write('ZREM', linksOf(number), unpack(links))
    end
    if call.read('ZCARD', linksOf(number)) == 0 then
      call.write('LTRIM', layout.fanOuts, '1', '-1')
    end
  end
  if call.read('LLEN', layout.fanOuts) == 0 then
    call.write('HDEL', layout.meta, 'fanOuts')
    call.hasFanOuts = false
  end
end

return fanout
