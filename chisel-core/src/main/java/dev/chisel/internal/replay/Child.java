package dev.chisel.internal.replay;

import dev.chisel.ChildRun;
import dev.chisel.internal.definition.TriggerSpec;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.text.Words;
import java.lang.reflect.Type;

/**
 * A {@link ChildRun}.
 *
 * @param call the name of the durable call that triggered it
 */
record Child<O>(String id, String call, Link link, String workflowId, Type output)
    implements ChildRun<O> {
  /** Stands for a child whose trigger was skipped on the way to the compensations. */
  static <O> Child<O> neverTriggered(String parentRunId, String call, TriggerSpec<?> trigger) {
    return new Child<>(
        Ids.runId(trigger.scope(), "0"),
        call,
        new Link(parentRunId, "", 0),
        trigger.workflowId(),
        trigger.outputType());
  }

  @Override
  public String toString() {
    return Words.run(workflowId, id);
  }
}
