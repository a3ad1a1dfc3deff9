package dev.chisel.bench.speed;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.LockSupport;

/**
 * A proxy on the loopback that adds a millisecond to each round trip, as a link between zones does.
 */
final class SlowLink implements AutoCloseable {
  /** A sleep lasts about this much longer than it was asked to. */
  private static final long TIMER_SLACK_NANOS = 60_000;

  private static final long DELAY_NANOS = 1_000_000 - TIMER_SLACK_NANOS;

  private final ServerSocket server;
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();

  private record Chunk(byte[] bytes, long dueAt) {}

  private interface Job {
    void run() throws IOException, InterruptedException;
  }

  SlowLink(int target) {
    try {
      server = new ServerSocket(0, 100, InetAddress.getLoopbackAddress());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    start(
        () -> {
          while (!server.isClosed()) {
            join(server.accept(), new Socket(InetAddress.getLoopbackAddress(), target));
          }
        },
        server);
  }

  int port() {
    return server.getLocalPort();
  }

  private void join(Socket client, Socket redis) throws IOException {
    for (Socket socket : List.of(client, redis)) {
      socket.setTcpNoDelay(true);
      sockets.add(socket);
    }
    BlockingQueue<Chunk> onTheWay = new LinkedBlockingQueue<>();
    start(() -> client.getInputStream().transferTo(redis.getOutputStream()), redis);
    start(
        () -> {
          byte[] buffer = new byte[1 << 16];
          for (int count = 0; count >= 0; ) {
            count = readOrEnd(redis, buffer);
            onTheWay.add(
                new Chunk(
                    Arrays.copyOf(buffer, Math.max(0, count)), System.nanoTime() + DELAY_NANOS));
          }
        },
        redis);
    start(
        () -> {
          for (Chunk chunk = onTheWay.take(); chunk.bytes.length > 0; chunk = onTheWay.take()) {
            while (chunk.dueAt - System.nanoTime() > 0) {
              LockSupport.parkNanos(chunk.dueAt - System.nanoTime());
            }
            client.getOutputStream().write(chunk.bytes);
          }
        },
        client);
  }

  private static int readOrEnd(Socket socket, byte[] buffer) {
    try {
      return socket.getInputStream().read(buffer);
    } catch (IOException closed) {
      return -1;
    }
  }

  private static void start(Job job, Closeable afterwards) {
    Thread thread =
        new Thread(
            () -> {
              try (afterwards) {
                job.run();
              } catch (IOException | InterruptedException closed) {
                // One end has gone, and closing tells the other.
              }
            },
            "slow-link");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() {
    try {
      server.close();
      for (Socket socket : sockets) {
        socket.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
