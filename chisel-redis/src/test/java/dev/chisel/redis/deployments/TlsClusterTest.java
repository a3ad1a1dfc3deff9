package dev.chisel.redis.deployments;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Engine;
import dev.chisel.Store;
import dev.chisel.redis.RedisStore;
import dev.chisel.testbed.Certificate;
import dev.chisel.testbed.FaultProxy;
import dev.chisel.testbed.Poll;
import dev.chisel.testbed.RedisServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A Cluster whose URL says localhost, and whose one node announces 127.0.0.1 and another port. */
class TlsClusterTest {
  @AutoClose
  private final RedisServer node =
      RedisServer.with("cluster-enabled yes", "cluster-announce-ip 127.0.0.1");

  @AutoClose private final Certificate forTheName = Certificate.createFor("localhost");
  @AutoClose private final FaultProxy entrance = FaultProxy.tlsTo(node, forTheName);
  @TempDir private Path directory;

  @Test
  void aNodeMayProveTheNameInTheUrl() throws Exception {
    try (FaultProxy announced = FaultProxy.tlsTo(node, forTheName)) {
      Tour.take(storeAnnouncing(announced, forTheName));
    }
  }

  @Test
  void aNodeMayProveTheAddressThatItAnnounces() throws Exception {
    try (Certificate forTheAddress = Certificate.create();
        FaultProxy announced = FaultProxy.tlsTo(node, forTheAddress);
        Engine engine = Tour.engine(storeAnnouncing(announced, forTheAddress))) {
      engine.start();

      assertThat(engine.trigger(Tour.DOUBLE, 2).result(Tour.PATIENCE)).isEqualTo(4);
    }
  }

  @Test
  void aNodeThatProvesNeitherIsRefused() throws Exception {
    try (Certificate forAnother = Certificate.createFor("other.invalid");
        FaultProxy announced = FaultProxy.tlsTo(node, forAnother)) {
      assertThat(Tour.failureToStart(storeAnnouncing(announced, forAnother)))
          .hasMessageContainingAll("localhost", "certificate", ":" + announced.port());
    }
  }

  private Store storeAnnouncing(FaultProxy announced, Certificate certificate) throws IOException {
    node.command("CONFIG", "SET", "cluster-announce-port", announced.port());
    // Redis 6.2 reads the port only when it starts.
    node.command("CONFIG", "REWRITE");
    node.restart();
    node.command(
        Stream.concat(Stream.of("CLUSTER", "ADDSLOTS"), IntStream.range(0, 16_384).boxed())
            .toArray());
    Poll.until(
        "the Cluster to be up",
        () -> node.command("CLUSTER", "INFO").text().contains("cluster_state:ok"));
    Path trusted =
        Files.writeString(
            directory.resolve("trusted.pem"),
            Files.readString(forTheName.pem()) + Files.readString(certificate.pem()));
    return RedisStore.of("rediss://localhost:" + entrance.port() + "?cacert=" + trusted);
  }
}
