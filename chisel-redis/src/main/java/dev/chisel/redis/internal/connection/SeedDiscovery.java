package dev.chisel.redis.internal.connection;

import dev.chisel.redis.internal.connection.TransportException.Kind;
import io.lettuce.core.protocol.CommandType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Asks the given hosts what they are: one standalone server, or nodes of a Cluster. */
final class SeedDiscovery implements Discovery {
  private static final Pattern DATABASE = Pattern.compile(" db=(\\d+)");

  private final List<Address> seeds;
  private final Links links;
  private volatile int database;
  private boolean askedForDatabase;
  private int turn;

  SeedDiscovery(List<Address> seeds, int database, Links links) {
    this.database = database;
    this.seeds = seeds;
    this.links = links;
  }

  @Override
  public Layout discover(@Nullable Layout last) {
    if (last != null && last.isCluster()) {
      // Primaries take turns, so that one which is cut off cannot keep its old view in force.
      List<Address> known = new ArrayList<>(last.primaries());
      Collections.rotate(known, turn++);
      known.addAll(last.replicas());
      try {
        return Discovery.firstAnswer(known, this::slotsSeenBy);
      } catch (TransportException everyKnownNodeFailed) {
        return askSeeds();
      }
    }
    return askSeeds();
  }

  @Override
  public int database() {
    return database;
  }

  private Layout askSeeds() {
    return Discovery.firstAnswer(seeds, this::identify);
  }

  private Layout identify(Address seed) {
    Greeting greeting = Greeting.parse(links.ask(seed, Greeting.request()));
    if (greeting.isCluster()) {
      if (seed.equals(Address.OF_THE_CLIENT)) {
        throw new TransportException(
            Kind.REFUSED,
            "The RedisClient points at a Cluster node: pass a RedisClusterClient or a URL");
      }
      return slotsSeenBy(seed);
    }
    greeting.requirePrimary(seed, links);
    if (seeds.size() > 1) {
      throw new TransportException(
          Kind.REFUSED,
          "Redis at " + seed + " is not a Cluster node, so the URL must name no other host");
    }
    if (seed.equals(Address.OF_THE_CLIENT) && !askedForDatabase) {
      database = databaseOfTheClient();
      askedForDatabase = true;
    }
    return Layout.of(seed);
  }

  private int databaseOfTheClient() {
    try {
      Object info =
          links.ask(Address.OF_THE_CLIENT, CommandLine.of(CommandType.CLIENT, "INFO")).get(0);
      Matcher number = DATABASE.matcher(ReplyOutput.text(info));
      return number.find() ? Integer.parseInt(number.group(1)) : 0;
    } catch (TransportException e) {
      if (e.kind() == Kind.REFUSED) {
        return 0;
      }
      throw e;
    }
  }

  private Layout slotsSeenBy(Address node) {
    return Layout.ofCluster(node, links.ask(node, CommandLine.of(CommandType.CLUSTER, "SLOTS")));
  }
}
