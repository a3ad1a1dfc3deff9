-- Every command that a call may need once it has written: see lib/permissions. It has used HMGET
-- and GETEX by then. ScriptCommandsTest keeps the list complete.
return function(try, key)
  return try('UNLINK', key) and try('EXISTS', key) and try('TYPE', key)
    and try('TIME') and try('PEXPIRE', key, '1')
    and try('GET', key) and try('STRLEN', key) and try('SET', key, '', 'XX')
    and try('MSET', key, '') and try('APPEND', key, '')
    and try('HGET', key, '') and try('HEXISTS', key, '') and try('HSTRLEN', key, '')
    and try('HLEN', key) and try('HKEYS', key) and try('HSCAN', key, '0') and try('HDEL', key, '')
    and try('HSET', key, '', '') and try('HSETNX', key, '', '') and try('HINCRBY', key, '', '0')
    and try('LINDEX', key, '0') and try('LLEN', key) and try('LTRIM', key, '0', '0')
    and try('RPUSH', key, '')
    and try('SMISMEMBER', key, '') and try('SREM', key, '') and try('SADD', key, '')
    and try('ZSCORE', key, '') and try('ZCARD', key) and try('ZCOUNT', key, '0', '0')
    and try('ZRANGE', key, '0', '0') and try('ZRANGEBYLEX', key, '-', '-')
    and try('ZRANGEBYSCORE', key, '0', '0') and try('ZREM', key, '')
    and try('ZREMRANGEBYRANK', key, '0', '0') and try('ZADD', key, 'XX', '0', '')
end
