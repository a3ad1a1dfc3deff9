package dev.chisel.redis.internal.connection;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.chisel.redis.internal.connection.TransportException.Kind;
import io.lettuce.core.cluster.SlotHash;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Which primary serves which key, as last seen. */
final class Layout {
  private static final int MOST_TAGS_TRIED = 16 * SlotHash.SLOT_COUNT;

  private final List<Address> primaries;
  private final List<Address> replicas;
  private final Address @Nullable [] ownerOfSlot;

  private Layout(
      List<Address> primaries, List<Address> replicas, Address @Nullable [] ownerOfSlot) {
    this.primaries = primaries;
    this.replicas = replicas;
    this.ownerOfSlot = ownerOfSlot;
  }

  static Layout of(Address primary) {
    return new Layout(List.of(primary), List.of(), null);
  }

  /** Reads what {@code speaker} answered to CLUSTER SLOTS. */
  static Layout ofCluster(Address speaker, List<@Nullable Object> ranges) {
    if (ranges.isEmpty()) {
      throw new TransportException(
          Kind.UNAVAILABLE, "The Redis Cluster at " + speaker + " has no slots assigned");
    }
    Set<Address> primaries = new LinkedHashSet<>();
    Set<Address> replicas = new LinkedHashSet<>();
    Address[] owners = new Address[SlotHash.SLOT_COUNT];
    // A slot without an owner goes to a node that can say what is wrong.
    Arrays.fill(owners, node(speaker, list(ranges.get(0)).get(2)));
    for (Object item : ranges) {
      List<?> range = list(item);
      Address primary = node(speaker, range.get(2));
      primaries.add(primary);
      Arrays.fill(owners, number(range.get(0)), number(range.get(1)) + 1, primary);
      range.subList(3, range.size()).forEach(replica -> replicas.add(node(speaker, replica)));
    }
    return new Layout(List.copyOf(primaries), List.copyOf(replicas), owners);
  }

  Address primaryFor(byte[] key) {
    return ownerOfSlot == null ? primaries.get(0) : ownerOfSlot[SlotHash.getSlot(key)];
  }

  /** For each primary, a hash tag whose keys it serves. */
  List<String> hashTags() {
    Map<Address, String> tags = new HashMap<>();
    for (int i = 0; tags.size() < primaries.size() && i < MOST_TAGS_TRIED; i++) {
      String tag = "health" + i;
      tags.putIfAbsent(primaryFor(tag.getBytes(UTF_8)), tag);
    }
    return List.copyOf(tags.values());
  }

  List<Address> primaries() {
    return primaries;
  }

  List<Address> replicas() {
    return replicas;
  }

  boolean isCluster() {
    return ownerOfSlot != null;
  }

  private static Address node(Address speaker, @Nullable Object item) {
    return speaker.peer(ReplyOutput.text(list(item).get(0)), number(list(item).get(1)));
  }

  private static List<?> list(@Nullable Object item) {
    return (List<?>) requireNonNull(item);
  }

  private static int number(@Nullable Object item) {
    return ((Long) requireNonNull(item)).intValue();
  }
}
