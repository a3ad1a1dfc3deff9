-- Decodes the facts that only some runs have, and raises an error if they are garbled.
local TYPES = {
  tags = 'table',
  parent = 'string',
  retries = 'number',
  losses = 'number', -- 0 only in a run that is sealed: see lib/journal
  wait = 'string', -- the kind of wait, with wakeAt and label
  wakeAt = 'number',
  label = 'string',
  cause = 'string', -- who ended it, unless a worker did
  cancel = 'boolean', -- cancellation is requested
  ending = 'boolean', -- it is unwinding toward an end already decided
  unwind = 'boolean', -- cancelling it takes a worker
  openCall = 'string',
  expires = 'boolean', -- it is in the index of expiries
  watched = 'boolean', -- its end is to be announced
  linked = 'boolean', -- its outcome goes to parents
  expecting = 'boolean', -- it has a set of expected outcomes
  signals = 'number', -- how many its inbox holds
  received = 'number', -- the bytes of its signals and outcomes
  gathered = 'boolean', -- its input is a digest's array
  items = 'number', -- its input is this many items of a digest, joined by commas
  inputApart = 'number', -- the length of an input that is not in the body
  outputApart = 'boolean',
  journalApart = 'boolean',
}

return function(packed)
  local extra = cmsgpack.unpack(packed)
  for name, value in pairs(extra) do
    assert(TYPES[name] == type(value))
  end
  return extra
end
