-- The names of all keys and channels, each of which follows `<prefix>:{<scope>}:`. Users' text is
-- only ever a member, a field or a digest. docs/storage.md says what each key holds.
return {
  meta = 'meta',
  lane = 'lane:',
  reply = 'reply:',
  run = 'run:',

  -- Runs by sequence. A QUEUED run is in `requeued` instead if it was queued after its creation.
  status = {
    QUEUED = 'queued',
    RUNNING = 'running',
    WAITING = 'waiting',
    COMPLETED = 'completed',
    FAILED = 'failed',
    CANCELLED = 'cancelled',
  },
  requeued = 'requeued',
  requeuedSince = 'requeued:since',
  lookup = 'lookup',
  labels = 'labels',
  runsWithParts = 'parts',

  -- Indexes by time: see lib/agenda.
  due = 'due:',
  leases = 'due:leases',
  timers = 'due:timers',
  expiries = 'due:expiries',
  ended = {
    COMPLETED = 'due:completed',
    FAILED = 'due:failed',
    CANCELLED = 'due:cancelled',
  },
  deduplicationEnds = 'due:deduplication',
  windowEnds = 'due:starts',
  throttledKeys = 'due:keys',
  outbox = 'due:outcomes',
  ticks = 'due:schedules',

  fresh = 'fresh:',
  resumed = 'resumed:',
  keys = 'keys',
  keyLines = 'keys:lines',
  keyHolders = 'keys:holders',
  heldKeys = 'keys:held',
  starts = 'starts',
  gathering = 'gathering',
  deduplication = 'deduplication',
  outcomes = 'outcomes',
  receipts = 'receipts',
  fanOuts = 'fanouts',
  keptEnding = 'ending:',
  bodies = 'bodies:',
  schedules = 'schedules',
  scheduleIds = 'schedules:ids',
  scheduleBackups = 'schedules:backups',
  activity = 'activity',

  -- Under the catalog's scope.
  workflows = 'workflows',
  workers = 'workers',
  workerEnds = 'workers:until',

  workChannel = 'work',
  resultsChannel = 'results',
}
