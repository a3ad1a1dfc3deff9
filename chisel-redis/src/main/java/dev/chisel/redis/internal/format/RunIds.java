package dev.chisel.redis.internal.format;

import dev.chisel.internal.store.Ids;
import dev.chisel.redis.internal.script.Value;

/** Scripts know a run by the local part of its id, since they serve one scope at a time. */
public final class RunIds {
  private RunIds() {}

  public static String local(String runId) {
    return Ids.localPart(runId);
  }

  public static String full(String scope, Value localId) {
    return Ids.runId(scope, localId.text());
  }
}
