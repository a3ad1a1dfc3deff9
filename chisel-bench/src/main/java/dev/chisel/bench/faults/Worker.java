package dev.chisel.bench.faults;

import dev.chisel.Engine;
import dev.chisel.Limits;
import dev.chisel.Retention;
import dev.chisel.bench.faults.Line.Fact;
import dev.chisel.event.Event;
import dev.chisel.event.StepCompleted;
import dev.chisel.event.WorkflowCompleted;
import dev.chisel.event.WorkflowFailed;
import java.io.OutputStream;
import java.time.Duration;

/** A JVM that executes the workloads until it is killed or its standard input ends. */
public final class Worker {
  static final String READY = "worker started";
  static final Duration LEASE = Duration.ofMillis(1_500);

  private Worker() {}

  /** Takes a {@link JvmSettings}, and whether to keep ended runs only briefly. */
  public static void main(String[] arguments) throws Exception {
    JvmSettings settings = JvmSettings.parse(arguments);
    Retention retention =
        Boolean.parseBoolean(arguments[4])
            ? Workloads.BRIEFLY
            : Workloads.keeping(Duration.ofDays(1));
    try (Ledger ledger = settings.openLedger();
        Engine engine =
            Engine.builder(settings.store())
                .lease(LEASE)
                // Workers are lost here on purpose, and no run is to blame.
                .limits(Limits.defaults().lostWorkers(1_000))
                .register(new Workloads(ledger, retention).all())
                .build()) {
      engine.on(Event.class, event -> record(event, ledger));
      Persistently.get(
          failure -> {
            engine.start();
            return true;
          });
      System.out.println(READY);
      System.in.transferTo(OutputStream.nullOutputStream());
    }
  }

  private static void record(Event event, Ledger ledger) {
    if (event instanceof StepCompleted step) {
      int number = Workloads.stepNumber(step.stepName());
      ledger.append(
          new Line(
              Fact.CHECKPOINTED,
              ledger.process(),
              step.runId(),
              "",
              number,
              step.attempt(),
              "",
              ""));
    } else if (event instanceof WorkflowCompleted || event instanceof WorkflowFailed) {
      ledger.note(Fact.ENDED, event.runId(), "");
    }
  }
}
