package dev.chisel.bench.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chisel.Engine;
import dev.chisel.Limits;
import dev.chisel.Retention;
import dev.chisel.bench.faults.Line.Fact;
import dev.chisel.event.Event;
import dev.chisel.event.LeaseLost;
import dev.chisel.event.StepCompleted;
import dev.chisel.event.WorkflowCancelled;
import dev.chisel.event.WorkflowCompleted;
import dev.chisel.event.WorkflowFailed;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.time.Duration;

/** A JVM that executes the workloads until it is killed, or stopped by a line of input. */
public final class Worker {
  static final String READY = "worker started";
  static final Duration LEASE = Duration.ofMillis(1_500);

  /** Shorter than the steps that ignore interrupts, so that a deploy cuts some of them short. */
  private static final Duration SHUTDOWN_GRACE = Duration.ofMillis(100);

  /** What one worker is told, besides the {@link JvmSettings}. */
  record Options(int edition, int lostWorkers, boolean briefRetention) {
    static Options parse(String text) {
      String[] parts = text.split(",", -1);
      return new Options(
          Integer.parseInt(parts[0]), Integer.parseInt(parts[1]), Boolean.parseBoolean(parts[2]));
    }

    String format() {
      return edition + "," + lostWorkers + "," + briefRetention;
    }
  }

  private Worker() {}

  /** Takes the {@link JvmSettings} and the {@link Options}. */
  public static void main(String[] arguments) throws Exception {
    JvmSettings settings = JvmSettings.parse(arguments);
    Options options = Options.parse(arguments[4]);
    Retention retention =
        options.briefRetention() ? Workloads.BRIEFLY : Workloads.keeping(Duration.ofDays(1));
    // It stays open, since a step may outlive the engine.
    Ledger ledger = settings.openLedger();
    Workloads workloads = new Workloads(ledger, retention, options.edition());
    try (Engine engine =
        Engine.builder(settings.store())
            .lease(LEASE)
            .shutdownGrace(SHUTDOWN_GRACE)
            .limits(Limits.defaults().lostWorkers(options.lostWorkers()))
            .register(workloads.all())
            .build()) {
      engine.on(Event.class, event -> record(event, ledger));
      Persistently.get(
          failure -> {
            engine.start();
            return true;
          });
      ContactProbe.start(engine, workloads, ledger);
      System.out.println(READY);
      new BufferedReader(new InputStreamReader(System.in, UTF_8)).readLine();
    }
    System.exit(0);
  }

  private static void record(Event event, Ledger ledger) {
    if (event instanceof StepCompleted step) {
      Workloads.stepNumber(step.stepName())
          .ifPresent(number -> ledger.note(Fact.CHECKPOINTED, step.runId(), number));
    } else if (event instanceof LeaseLost) {
      ledger.note(Fact.LEASE_LOST, event.runId(), "");
    } else if (event instanceof WorkflowCompleted
        || event instanceof WorkflowFailed
        || event instanceof WorkflowCancelled) {
      ledger.note(Fact.ENDED, event.runId(), "");
    }
  }
}
