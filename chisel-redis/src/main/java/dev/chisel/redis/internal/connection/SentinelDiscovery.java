package dev.chisel.redis.internal.connection;

import dev.chisel.redis.internal.connection.TransportException.Kind;
import io.lettuce.core.protocol.CommandType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Asks Sentinels for the primary, and believes one only if that server agrees. */
final class SentinelDiscovery implements Discovery {
  private final String primaryName;
  private final List<Address> sentinels;
  private final int database;
  private final Links links;
  private int preferred;

  SentinelDiscovery(RedisUrl url, Links links) {
    this.primaryName = url.primaryName();
    this.sentinels = url.hosts();
    this.database = url.database();
    this.links = links;
  }

  @Override
  public Layout discover(@Nullable Layout last) {
    List<Address> inOrder = new ArrayList<>(sentinels);
    Collections.rotate(inOrder, -preferred);
    return Discovery.firstAnswer(inOrder, this::ask);
  }

  @Override
  public int database() {
    return database;
  }

  @Override
  public boolean consults(Address address) {
    return sentinels.contains(address);
  }

  private Layout ask(Address sentinel) {
    List<@Nullable Object> reply = primaryKnownTo(sentinel);
    if (reply.size() < 2) {
      throw new TransportException(
          Kind.REFUSED,
          "The Sentinel at " + sentinel + " knows no primary named '" + primaryName + "'");
    }
    Address primary =
        new Address(
            ReplyOutput.text(reply.get(0)), Integer.parseInt(ReplyOutput.text(reply.get(1))));
    Greeting.parse(links.ask(primary, Greeting.request())).requirePrimary(primary, links);
    preferred = sentinels.indexOf(sentinel);
    return Layout.of(primary);
  }

  private List<@Nullable Object> primaryKnownTo(Address sentinel) {
    try {
      return links.ask(
          sentinel, CommandLine.of(CommandType.SENTINEL, "get-master-addr-by-name", primaryName));
    } catch (TransportException e) {
      throw e.ofSentinel(sentinel);
    }
  }
}
