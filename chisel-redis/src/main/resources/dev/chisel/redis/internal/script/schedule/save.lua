--[[
  Creates or replaces a schedule and triggers its runs, if its revision is the one expected.

  id, expectedRevision, nextAt, spec
  skipIfActive          whether to trigger nothing while the last run has not ended
  backsUp               whether to keep the schedule as its backup too
  ids, bodies, options  the runs: see lib/admission

  Reply  false if nothing was saved, OUT_OF_MEMORY, or the results as for run/trigger
]]
local runs = use('lib/runs')
local schedules = use('lib/schedules')

local function isActive(run)
  return run and not runs.hasEnded(run)
end

local function save(id, expectedRevision, nextAt, spec, skipIfActive, backsUp,
    ids, bodies, options)
  local revision, lastRunId = schedules.progress(id)
  if not use('lib/workflow').config or revision ~= expectedRevision
    or #ids > 0 and use('lib/admission').isMisrouted(options[1]) then
    return false
  end
  local results, newRunId = {}, nil
  if #ids > 0 and not (skipIfActive and lastRunId and runs.visit(lastRunId, isActive)) then
    if use('lib/lane').outOfMemory then
      return 'OUT_OF_MEMORY'
    end
    results, newRunId = use('lib/admission').admitAll(ids, bodies, options)
  end
  schedules.put(id, nextAt, spec, newRunId or lastRunId, backsUp)
  return results
end

return { apply = save }
