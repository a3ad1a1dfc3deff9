package dev.chisel.redis.internal.connection;

import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A script with its keys and arguments. To try again, pass the same instance: a call that timed out
 * is given longer the next time, so that a large reply gets through a slow link in the end.
 */
public final class ScriptCall {
  private static final long SLOWEST_BYTES_PER_MILLISECOND = 1_000;
  private static final int MOST_DOUBLINGS = 4;

  private final Script script;
  private final List<byte[]> keys;
  private final List<byte[]> arguments;
  private final boolean replicated;
  private final AtomicInteger timeouts = new AtomicInteger();

  private ScriptCall(Script script, List<byte[]> keys, List<byte[]> arguments, boolean replicated) {
    if (keys.isEmpty()) {
      throw new IllegalArgumentException("A script is routed by its first key, and has none");
    }
    this.script = script;
    this.keys = keys;
    this.arguments = arguments;
    this.replicated = replicated;
  }

  /** A call that succeeds only once replicas have it, if the transport waits for replicas. */
  public static ScriptCall write(Script script, List<byte[]> keys, List<byte[]> arguments) {
    return new ScriptCall(script, keys, arguments, true);
  }

  /** A call that never waits for replicas. */
  public static ScriptCall read(Script script, List<byte[]> keys, List<byte[]> arguments) {
    return new ScriptCall(script, keys, arguments, false);
  }

  byte[] firstKey() {
    return keys.get(0);
  }

  boolean isReplicated() {
    return replicated;
  }

  CommandLine byDigest() {
    return request(CommandType.EVALSHA, script.digest());
  }

  /** EVAL also caches the script, and needs no permission for SCRIPT LOAD. */
  CommandLine bySource() {
    return request(CommandType.EVAL, script.source());
  }

  void timedOut() {
    timeouts.incrementAndGet();
  }

  private CommandLine request(CommandType type, byte[] scriptArgument) {
    CommandArgs<byte[], byte[]> all = new CommandArgs<>(ByteArrayCodec.INSTANCE);
    all.add(scriptArgument).add(keys.size());
    keys.forEach(all::add);
    long bytes = 0;
    for (byte[] argument : arguments) {
      all.add(argument);
      bytes += argument.length;
    }
    long extra = Connection.SILENCE_MILLIS * ((1L << Math.min(timeouts.get(), MOST_DOUBLINGS)) - 1);
    return new CommandLine(type, all, bytes / SLOWEST_BYTES_PER_MILLISECOND + extra);
  }
}
