package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.internal.store.WorkflowConfig.UNLIMITED;
import static dev.chisel.suite.contract.Values.bytes;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.store.WorkflowConfig.Debounce;
import dev.chisel.internal.store.WorkflowConfig.Digest;
import dev.chisel.internal.store.WorkflowConfig.Keep;
import dev.chisel.internal.store.WorkflowConfig.Rate;
import java.util.EnumMap;
import java.util.Map;

/** Builds a {@link WorkflowConfig}, which by default has no limits and keeps runs forever. */
public final class Options {
  private int version = 1;
  private int priority;
  private boolean keyRequired;
  private int globalConcurrency = UNLIMITED;
  private int concurrencyPerKey = UNLIMITED;
  private Rate rate;
  private Rate ratePerKey;
  private Debounce debounce;
  private Digest digest;
  private long timeout = StoreSession.NEVER;
  private String stamp = "";
  private final Map<RunStatus, Keep> keep = new EnumMap<>(RunStatus.class);

  private Options() {}

  public static Options options() {
    return new Options();
  }

  public Options version(int version) {
    this.version = version;
    return this;
  }

  public Options priority(int priority) {
    this.priority = priority;
    return this;
  }

  public Options keyRequired() {
    keyRequired = true;
    return this;
  }

  public Options globalConcurrency(int max) {
    globalConcurrency = max;
    return this;
  }

  public Options concurrencyPerKey(int max) {
    concurrencyPerKey = max;
    return this;
  }

  public Options rate(int max, long per) {
    rate = new Rate(max, per);
    return this;
  }

  public Options ratePerKey(int max, long per) {
    ratePerKey = new Rate(max, per);
    return this;
  }

  public Options debounce(long quiet, long atMost) {
    debounce = new Debounce(quiet, atMost);
    return this;
  }

  public Options digest(long window, int maxItems, int maxBytes) {
    digest = new Digest(window, maxItems, maxBytes);
    return this;
  }

  public Options timeout(long timeout) {
    this.timeout = timeout;
    return this;
  }

  public Options stamp(String stamp) {
    this.stamp = stamp;
    return this;
  }

  public Options keep(RunStatus status, long maxAge, int maxCount) {
    keep.put(status, new Keep(maxAge, maxCount));
    return this;
  }

  public Options keepAll(long maxAge, int maxCount) {
    return keep(COMPLETED, maxAge, maxCount)
        .keep(FAILED, maxAge, maxCount)
        .keep(CANCELLED, maxAge, maxCount);
  }

  public WorkflowConfig of(String workflowId) {
    return new WorkflowConfig(
        workflowId,
        version,
        priority,
        keyRequired,
        globalConcurrency,
        concurrencyPerKey,
        rate,
        ratePerKey,
        debounce,
        digest,
        keep.getOrDefault(COMPLETED, Keep.FOREVER),
        keep.getOrDefault(FAILED, Keep.FOREVER),
        keep.getOrDefault(CANCELLED, Keep.FOREVER),
        timeout,
        stamp,
        bytes("about " + workflowId),
        /* partitions= */ 1,
        /* partition= */ 0);
  }
}
