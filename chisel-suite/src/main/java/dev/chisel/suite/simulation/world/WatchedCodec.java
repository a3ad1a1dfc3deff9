package dev.chisel.suite.simulation.world;

import dev.chisel.Codec;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** An application's codec, which minds what thread it is called on. */
record WatchedCodec(World world) implements Codec {
  /** Shared, since making one takes longer than a seed. */
  static final Codec JSON = Codec.jackson();

  @Override
  public void encode(Object value, java.lang.reflect.Type type, OutputStream json)
      throws IOException {
    world.requireOwnThread("The codec");
    JSON.encode(value, type, json);
  }

  @Override
  public @Nullable Object decode(byte[] json, java.lang.reflect.Type type) throws IOException {
    world.requireOwnThread("The codec");
    return JSON.decode(json, type);
  }
}
