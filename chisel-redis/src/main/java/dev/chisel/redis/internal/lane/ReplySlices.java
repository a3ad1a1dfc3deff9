package dev.chisel.redis.internal.lane;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.redis.internal.connection.ScriptCall;
import dev.chisel.redis.internal.connection.Transport;
import dev.chisel.redis.internal.connection.TransportException;
import dev.chisel.redis.internal.script.Packer;
import dev.chisel.redis.internal.script.StoreScript;
import dev.chisel.redis.internal.script.Unpacker;
import dev.chisel.redis.internal.script.Value;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Fetches a reply in slices, for a server or a proxy that will not pass it whole.
 *
 * <p>Redis enforces {@code client-output-buffer-limit} by closing the connection, and says nothing.
 * So each time that a call's connection is closed, the call asks for smaller slices. The script
 * then sets a larger reply aside in a key: see {@code lib/slices.lua}.
 */
final class ReplySlices {
  static final int WHOLE = Integer.MAX_VALUE;

  private static final int[] BYTES_BY_HANG_UPS = {WHOLE, 256 << 10, 64 << 10, 16 << 10};

  /** For this long other calls begin with a size that worked, and spare the connection. */
  private static final long REMEMBER_NANOS = TimeUnit.MINUTES.toNanos(5);

  private record Remembered(int bytes, long until) {}

  private final Transport transport;
  private volatile @Nullable Remembered remembered;

  ReplySlices(Transport transport) {
    this.transport = transport;
  }

  /** The largest reply to take whole, for a call whose connection was closed this often. */
  int bytesAfter(int hangUps) {
    int bytes = BYTES_BY_HANG_UPS[Math.min(hangUps, BYTES_BY_HANG_UPS.length - 1)];
    Remembered last = remembered;
    return last != null && last.until() - System.nanoTime() > 0
        ? Math.min(bytes, last.bytes())
        : bytes;
  }

  /** Returns the replies of a call, first fetching them if the script has set them aside. */
  CompletableFuture<Value> replies(Value answer, int hangUps) {
    if (answer.size() != 3 || !answer.at(0).isText("SET_ASIDE")) {
      return completedFuture(answer);
    }
    int bytes = bytesAfter(hangUps);
    if (bytes < bytesAfter(0)) {
      remembered = new Remembered(bytes, System.nanoTime() + REMEMBER_NANOS);
    }
    Fetch fetch = new Fetch(answer.at(1).bytes(), answer.at(2).count(), bytes);
    fetch.next();
    return fetch.packed.thenApply(packed -> new Unpacker(packed).next());
  }

  private final class Fetch {
    final CompletableFuture<byte[]> packed = new CompletableFuture<>();

    private final byte[] key;
    private final int length;
    private final int sliceBytes;
    private final ByteArrayOutputStream fetched = new ByteArrayOutputStream();

    Fetch(byte[] key, int length, int sliceBytes) {
      this.key = key;
      this.length = length;
      this.sliceBytes = sliceBytes;
    }

    void next() {
      int from = fetched.size();
      int count = Math.min(sliceBytes, length - from);
      byte[] range = new Packer(16).add(from).add(count).add(from + count == length).toBytes();
      transport
          .run(ScriptCall.read(StoreScript.SLICE, List.of(key), List.of(range)))
          .thenAccept(reply -> add(new Value(reply).at(0).bytes()))
          .exceptionally(
              failure -> {
                packed.completeExceptionally(
                    TransportException.ofLostReply(transport.address(), failure));
                return null;
              });
    }

    private void add(byte[] slice) {
      if (slice.length == 0) {
        throw new IllegalStateException("the rest of it has expired");
      }
      fetched.writeBytes(slice);
      if (fetched.size() < length) {
        next();
      } else {
        packed.complete(fetched.toByteArray());
      }
    }
  }
}
