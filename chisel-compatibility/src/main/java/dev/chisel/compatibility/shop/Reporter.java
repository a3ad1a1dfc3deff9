package dev.chisel.compatibility.shop;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofSeconds;

import dev.chisel.Engine;
import dev.chisel.Schedule;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import dev.chisel.redis.RedisStore;
import java.io.IOException;
import java.time.Duration;

/** A worker of one workflow, whose definition the tests of deploys vary. */
public final class Reporter {
  public static final String READY = "reporter started";
  public static final WorkflowDefinition<String> REPORT =
      Workflow.defineWorkflow("report", String.class);

  private Reporter() {}

  /** A run whose input is "wait" sleeps for a day. */
  public static Workflow<String, Void> handled(WorkflowDefinition<String> definition) {
    return definition.handler(
        (ctx, input) -> ctx.sleep("wait", input.equals("wait") ? ofDays(1) : Duration.ZERO));
  }

  public static Schedule every(Duration interval) {
    return Schedule.every(interval).onMissed(Schedule.Missed.ALL);
  }

  /** Takes Redis's URL and the interval of each declared schedule. Stops at its first input. */
  public static void main(String[] arguments) throws IOException {
    WorkflowDefinition<String> definition = REPORT.globalConcurrency(1);
    for (int i = 1; i < arguments.length; i++) {
      definition = definition.schedule(every(Duration.parse(arguments[i])), "all");
    }
    try (Engine engine =
        Engine.builder(RedisStore.of(arguments[0]))
            .lease(ofSeconds(10))
            .register(handled(definition))
            .build()) {
      engine.start();
      System.out.println(READY);
      System.out.println("stopping at " + System.in.read());
    }
  }
}
