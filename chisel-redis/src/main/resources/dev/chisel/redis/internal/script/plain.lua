--[[
  A short cut for the calls that most load consists of: checkpoints and completions, then triggers,
  then a poll, all of runs that have no key, tag, parent, waiting caller or part.

  It is the body of a function of main.lua, without modules or helpers, since building those costs
  more than the commands do. So the files under plain/ are its parts, and share their locals. It
  first reads, and returns nothing if it meets anything unusual; the modules then do the call.
  Otherwise it stores what they would have, and returns their replies as one MessagePack list.
  PlainCallTest holds it to that.

  The sender vouches for the order of the operations, and that none has marks, or options but
  ownId, version, priority and partitions.
]]
local LARGEST_RECORD = 4096
local LARGEST_NEW_BODY = 2048
local LARGEST_OUTPUT_IN_RECORD = 1024
local MOST_CLAIMS = 100
local MOST_BACKLOG_TRIMMED = 100
local REMEMBER_MILLIS = '300000'
local SHORT_AGE = 30000
local SHORT_COUNT = 1000
local UNLIMITED = 2147483647
local PRIORITY_OFFSET = 2147483648
local CHECK_MODULUS = 65521
local NEVER = 1e15
-- A record after its owner, and the lengths of an absent key, output and extra: see lib/record.
local STATE = '>c16I4i4I7I7I7I7I2c10'
local NOTHING_MORE = '\0\0\0\0\0\0\0\0\0\0'
local WHOLE_STATE = '>c0c16I4i4I7I7I7I7I2c10'
local COMPLETED_STATE = '>c0c16I4i4I7I7I7I7I2I4I2c0I4'

local command, sub, format = redis.call, string.sub, string.format
local pack, unpackStruct = struct.pack, struct.unpack
local base, now, lane, number, mustRemember, mayGrow, database = cmsgpack.unpack(ARGV[1])
local values = { cmsgpack.unpack(ARGV[2]) }
local runPrefix, absent = base .. layout.run, KEYS[1]

include('plain/owners')
include('plain/lane')
include('plain/workflow')
include('plain/triggers')
include('plain/poll')
include('plain/retention')
include('plain/create')
include('plain/write')
include('plain/answer')
include('plain/notices')
return cmsgpack.pack(results)
