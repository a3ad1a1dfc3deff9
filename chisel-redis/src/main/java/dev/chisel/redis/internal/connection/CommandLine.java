package dev.chisel.redis.internal.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;
import io.lettuce.core.protocol.ProtocolKeyword;
import java.time.Duration;

/**
 * One Redis command.
 *
 * @param graceMillis how much longer than usual Redis may stay silent over it
 */
record CommandLine(ProtocolKeyword type, CommandArgs<byte[], byte[]> arguments, long graceMillis) {
  static CommandLine of(CommandType type, String... words) {
    CommandArgs<byte[], byte[]> arguments = new CommandArgs<>(ByteArrayCodec.INSTANCE);
    for (String word : words) {
      arguments.add(word.getBytes(UTF_8));
    }
    return new CommandLine(type, arguments, 0);
  }

  CommandLine withGrace(Duration grace) {
    return new CommandLine(type, arguments, grace.toMillis());
  }
}
