package dev.chisel.redis.internal.format;

import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.Partitions;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.Triggered;
import dev.chisel.redis.internal.script.Packer;
import dev.chisel.redis.internal.script.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** New runs as {@code lib/admission.lua} takes them, and its results. */
public final class NewRuns {
  private static final int PLAIN_MICROS = 8;
  private static final int MICROS_PER_INDEX = 5;
  private static final int CHILD_MICROS = 20;
  private static final int BYTES_BESIDE_PAYLOADS = 64;

  private NewRuns() {}

  public static List<String> ids(List<NewRun> runs) {
    List<String> ids = new ArrayList<>(runs.size());
    for (NewRun run : runs) {
      ids.add(RunIds.local(run.id()));
    }
    return ids;
  }

  public static List<byte[]> bodies(List<NewRun> runs) {
    List<byte[]> bodies = new ArrayList<>(runs.size());
    for (NewRun run : runs) {
      bodies.add(new Packer(payloadBytes(run)).add(run.header()).add(run.input()).toBytes());
    }
    return bodies;
  }

  public static List<@Nullable Object> options(List<NewRun> runs) {
    List<@Nullable Object> all = new ArrayList<>(runs.size());
    for (NewRun run : runs) {
      boolean atMostAVersion =
          isPlain(run) && !run.ownId() && run.priority() == null && !namesPartitions(run);
      all.add(atMostAVersion ? run.version() : optionsOf(run));
    }
    return all;
  }

  /**
   * Returns whether none has an option but an own id, a version, a priority or a count of
   * partitions.
   */
  public static boolean arePlain(List<NewRun> runs) {
    for (NewRun run : runs) {
      if (!isPlain(run)) {
        return false;
      }
    }
    return true;
  }

  /** A later partition's scope already tells the count. */
  private static boolean namesPartitions(NewRun run) {
    return run.partitions() > 1 && Partitions.isFirst(run.id());
  }

  private static boolean isPlain(NewRun run) {
    return run.key() == null
        && run.tags().isEmpty()
        && run.delay() <= 0
        && run.notBefore() <= 0
        && run.expireAfter() >= StoreSession.NEVER
        && run.form() == NewRun.Form.ITEM
        && run.deduplication() == null
        && run.parent() == null;
  }

  /** Roughly the Redis CPU that admitting a run takes. */
  public static int micros(NewRun run) {
    int indexes =
        run.tags().size()
            + (run.key() == null ? 0 : 3)
            + (run.deduplication() == null ? 0 : 1)
            + (run.expireAfter() < StoreSession.NEVER ? 1 : 0)
            + (run.delay() > 0 || run.notBefore() > 0 ? 1 : 0);
    return PLAIN_MICROS + indexes * MICROS_PER_INDEX + (run.parent() == null ? 0 : CHILD_MICROS);
  }

  public static long payloadBytes(NewRun run) {
    return (long) BYTES_BESIDE_PAYLOADS + run.header().length + run.input().length;
  }

  public static List<Triggered> results(String scope, List<NewRun> runs, Value reply) {
    List<Triggered> results = new ArrayList<>(reply.size());
    for (int i = 0; i < reply.size(); i++) {
      Value item = reply.at(i);
      Value result = item.isList() ? item.at(0) : item;
      String runId = item.isList() ? RunIds.full(scope, item.at(1)) : runs.get(i).id();
      long sequence = item.isList() && item.size() > 2 ? item.at(2).number() : 0;
      results.add(new Triggered(result.constant(Triggered.Result.class), runId, sequence));
    }
    return results;
  }

  private static Map<String, Object> optionsOf(NewRun run) {
    Map<String, @Nullable Object> options = new HashMap<>();
    BiConsumer<String, @Nullable Object> set =
        (name, value) -> {
          if (value != null) {
            options.put(name, value);
          }
        };
    set.accept("ownId", run.ownId() ? true : null);
    set.accept("version", run.version());
    set.accept("priority", run.priority());
    set.accept("key", run.key());
    set.accept("partitions", namesPartitions(run) ? run.partitions() : null);
    set.accept("tags", run.tags().isEmpty() ? null : run.tags());
    set.accept("delay", run.delay() > 0 ? run.delay() : null);
    set.accept("notBefore", run.notBefore() > 0 ? run.notBefore() : null);
    set.accept("expireAfter", run.expireAfter() < StoreSession.NEVER ? run.expireAfter() : null);
    set.accept("form", run.form() == NewRun.Form.ITEM ? null : run.form());
    if (run.deduplication() != null) {
      options.put("deduplicationKey", run.deduplication().key());
      options.put("deduplicationWindow", run.deduplication().window());
    }
    if (run.parent() != null) {
      options.put("parent", run.parent().link().parentRunId());
      options.put("ref", run.parent().link().ref());
      options.put("notAfter", run.parent().notAfter());
    }
    return options;
  }
}
