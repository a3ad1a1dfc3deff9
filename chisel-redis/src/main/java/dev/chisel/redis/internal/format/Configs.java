package dev.chisel.redis.internal.format;

import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.store.WorkflowConfig.Debounce;
import dev.chisel.internal.store.WorkflowConfig.Digest;
import dev.chisel.internal.store.WorkflowConfig.Keep;
import dev.chisel.internal.store.WorkflowConfig.Rate;
import dev.chisel.redis.internal.script.Packer;
import dev.chisel.redis.internal.script.Unpacker;
import dev.chisel.redis.internal.script.Value;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A workflow's options as the MessagePack values that {@code lib/workflow.lua} reads. Equal options
 * give equal bytes.
 */
public final class Configs {
  private Configs() {}

  /** Leaves out the description, which scripts have no use for. */
  public static byte[] pack(WorkflowConfig config) {
    Packer packer =
        new Packer(256)
            .add(config.id())
            .add(config.version())
            .add(config.priority())
            .add(config.keyRequired())
            .add(config.globalConcurrency())
            .add(config.concurrencyPerKey())
            .add(mapOf(config.rate()))
            .add(mapOf(config.ratePerKey()))
            .add(mapOf(config.debounce()))
            .add(mapOf(config.digest()));
    for (Keep keep : List.of(config.completed(), config.failed(), config.cancelled())) {
      packer.add(keep.maxAge()).add(keep.maxCount());
    }
    packer.add(config.timeout()).add(config.stamp());
    if (config.partitions() > 1) {
      packer.add(config.partitions()).add(config.partition());
    }
    return packer.toBytes();
  }

  public static WorkflowConfig unpack(Value packed, byte[] description) {
    Unpacker values = packed.unpack();
    return new WorkflowConfig(
        values.next().text(),
        values.next().count(),
        values.next().count(),
        values.next().isPresent(),
        values.next().count(),
        values.next().count(),
        rate(values.next()),
        rate(values.next()),
        debounce(values.next()),
        digest(values.next()),
        keep(values),
        keep(values),
        keep(values),
        // Release 0.1.0 stores no more than that.
        values.hasNext() ? values.next().number() : StoreSession.NEVER,
        values.hasNext() ? values.next().text() : "",
        description,
        values.hasNext() ? values.next().count() : 1,
        values.hasNext() ? values.next().count() : 0);
  }

  private static @Nullable Map<String, Object> mapOf(@Nullable Rate rate) {
    return rate == null ? null : new TreeMap<>(Map.of("max", rate.max(), "per", rate.per()));
  }

  private static @Nullable Map<String, Object> mapOf(@Nullable Debounce debounce) {
    return debounce == null
        ? null
        : new TreeMap<>(Map.of("quiet", debounce.quiet(), "atMost", debounce.atMost()));
  }

  private static @Nullable Map<String, Object> mapOf(@Nullable Digest digest) {
    return digest == null
        ? null
        : new TreeMap<>(
            Map.of(
                "window", digest.window(),
                "maxItems", digest.maxItems(),
                "maxBytes", digest.maxBytes()));
  }

  private static @Nullable Rate rate(Value map) {
    return map.isPresent() ? new Rate(map.get("max").count(), map.get("per").number()) : null;
  }

  private static @Nullable Debounce debounce(Value map) {
    return map.isPresent()
        ? new Debounce(map.get("quiet").number(), map.get("atMost").number())
        : null;
  }

  private static @Nullable Digest digest(Value map) {
    return map.isPresent()
        ? new Digest(
            map.get("window").number(), map.get("maxItems").count(), map.get("maxBytes").count())
        : null;
  }

  private static Keep keep(Unpacker values) {
    return new Keep(values.next().number(), values.next().count());
  }
}
