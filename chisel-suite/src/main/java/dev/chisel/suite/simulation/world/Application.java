package dev.chisel.suite.simulation.world;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;

import dev.chisel.Retention;
import dev.chisel.Retry;
import dev.chisel.Schedule;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import dev.chisel.suite.simulation.code.Build;
import dev.chisel.suite.simulation.code.Options;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** One process's workflows, made from a build. */
final class Application {
  private final List<Workflow<String, String>> workflows = new ArrayList<>();

  /** Takes what kills the process. */
  Application(World world, Build build, Runnable halt) {
    Bodies bodies = new Bodies(world, halt);
    Options options = build.options();
    Duration kept = ofMillis(options.retention());
    for (int level = 0; level < build.programs().size(); level++) {
      WorkflowDefinition<String> definition =
          defineWorkflow(Build.WORKFLOWS.get(level), String.class)
              .version(options.version())
              .priority(options.priority())
              .concurrency(4)
              .partitions(world.partitions)
              .retry(Retry.fixed(1, ofMillis(level == 0 ? 250 : 50)))
              .stepTimeout(ofMillis(World.STEP_TIMEOUT))
              .retention(
                  Retention.defaults()
                      .completed(kept, 1000)
                      .failed(kept, 1000)
                      .cancelled(kept, 1000));
      if (options.timeout() > 0 && level == 0) {
        definition = definition.timeout(ofMillis(options.timeout()));
      }
      if (options.schedule() > 0 && level == 0) {
        definition = definition.schedule(Schedule.every(ofDays(options.schedule())), "tick");
      }
      workflows.add(
          definition.handler(
              String.class,
              (ctx, input) -> new Interpreter(world, build, workflows, bodies, ctx, input).run()));
    }
  }

  List<Workflow<String, String>> workflows() {
    return workflows;
  }

  Workflow<String, String> top() {
    return workflows.get(0);
  }
}
