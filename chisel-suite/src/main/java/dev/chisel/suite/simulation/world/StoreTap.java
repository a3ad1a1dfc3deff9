package dev.chisel.suite.simulation.world;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chisel.Engine;
import dev.chisel.Run;
import dev.chisel.RunQuery;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.journal.RunHeader;
import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.Ownership;
import dev.chisel.internal.store.Partitions;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.Triggered;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.store.Write;
import dev.chisel.suite.simulation.code.Build;
import dev.chisel.suite.simulation.ledger.Fact.CancelAccepted;
import dev.chisel.suite.simulation.ledger.Fact.Checkpointed;
import dev.chisel.suite.simulation.ledger.Fact.Claimed;
import dev.chisel.suite.simulation.ledger.Fact.Created;
import dev.chisel.suite.simulation.ledger.Fact.DebtStored;
import dev.chisel.suite.simulation.ledger.Fact.Deleted;
import dev.chisel.suite.simulation.ledger.Fact.Ended;
import dev.chisel.suite.simulation.ledger.Fact.RetentionSent;
import dev.chisel.suite.simulation.ledger.Fact.Revived;
import dev.chisel.suite.simulation.ledger.Fact.SignalStored;
import dev.chisel.suite.simulation.ledger.Fact.WrittenOff;
import dev.chisel.suite.simulation.ledger.Fact.Wrote;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.RunStory;
import dev.chisel.suite.simulation.time.Jvm;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Writes down what the store has done, at the instant at which it does it. */
final class StoreTap {
  private static final List<String> SCOPES = Build.WORKFLOWS.stream().map(Ids::scope).toList();

  private final Ledger ledger;
  private final Engine observer;

  StoreTap(Ledger ledger, Engine observer) {
    this.ledger = ledger;
    this.observer = observer;
  }

  void onAnswer(Jvm caller, Method method, Object[] arguments, Object answer) {
    if (answer instanceof Polled polled) {
      String token = ((WorkCommands.Poll) arguments[0]).token();
      polled
          .claims()
          .forEach(
              claim ->
                  ledger.add(new Claimed(ledger.now(), run(claim.head().id()), caller, token)));
    } else if (answer instanceof Ownership ownership && ownership != Ownership.LOST) {
      onWrite(method.getName(), (WorkCommands.Owner) arguments[0], (Write) arguments[1], ownership);
    } else if (method.getDeclaringClass() == RunCommands.class) {
      onCommand(method.getName(), arguments, answer);
    } else if (arguments != null) {
      for (Object argument : arguments) {
        if (argument instanceof WorkflowConfig config) {
          ledger.add(new RetentionSent(ledger.now(), config.completed().maxAge()));
        }
      }
    }
  }

  private void onWrite(String operation, WorkCommands.Owner owner, Write write, Ownership answer) {
    RunStory run = run(owner.runId());
    boolean ends = operation.startsWith("finish") && answer == Ownership.OWNED;
    String effect = ends ? "finish" : operation.equals("suspend") ? operation : "write";
    ledger.add(new Wrote(ledger.now(), run, owner.token(), effect, write.ending()));
    onEntries(run, write.entries());
    if (ends) {
      onEnded(run);
    }
  }

  private void onCommand(String command, Object[] arguments, Object answer) {
    if (command.equals("trigger")) {
      for (int i = 0; i < ((List<?>) answer).size(); i++) {
        if (((Triggered) ((List<?>) answer).get(i)).result() == Triggered.Result.CREATED) {
          onCreated((NewRun) ((List<?>) arguments[1]).get(i));
        }
      }
    } else if (answer == RunCommands.Cancelled.ENDED || answer == RunCommands.Cancelled.REQUESTED) {
      ledger.add(new CancelAccepted(ledger.now(), run(arguments[0])));
      if (answer == RunCommands.Cancelled.ENDED) {
        onEnded(run(arguments[0]));
      }
    } else if (answer == RunCommands.Signalled.ACCEPTED) {
      ledger.add(
          new SignalStored(
              ledger.now(), run(arguments[0]), (String) arguments[1], text((byte[]) arguments[2])));
    } else if ((command.equals("retry") || command.equals("reopen")) && (Boolean) answer) {
      ledger.add(new Revived(ledger.now(), run(arguments[0]), command.equals("retry")));
    } else if (command.equals("delete") && (Boolean) answer) {
      ledger.add(new Deleted(ledger.now(), run(arguments[0])));
    } else if (command.equals("annotate") && ((Optional<?>) answer).isPresent()) {
      onEntries(run(arguments[0]), List.of((Entry) arguments[2]));
    }
  }

  private void onCreated(NewRun created) {
    int level =
        IntStream.range(0, SCOPES.size())
            .filter(i -> Partitions.isOf(SCOPES.get(i), created.id()))
            .findFirst()
            .orElseThrow();
    String rerunOf = RunHeader.read(created.header()).rerunOf();
    String input = text(created.input());
    RunStory source =
        ledger.runs().stream()
            .filter(run -> run.id().equals(rerunOf) && run.input().equals(input))
            .findAny()
            .orElse(null);
    RunStory parent = created.parent() == null ? null : run(created.parent().link().parentRunId());
    String name = Build.WORKFLOWS.get(level) + (ledger.runs().size() + 1);
    ledger.add(
        new Created(ledger.now(), new RunStory(name, created.id(), input, level, parent, source)));
  }

  private void onEntries(RunStory run, List<Entry> entries) {
    Journal written = new Journal(run.id());
    entries.forEach(written::add);
    written.debts().names().stream()
        .filter(name -> !run.has(DebtStored.class, debt -> debt.name().equals(name)))
        .forEach(name -> ledger.add(new DebtStored(ledger.now(), run, name)));
    written
        .debts()
        .writeOffs()
        .keySet()
        .forEach(name -> ledger.add(new WrittenOff(ledger.now(), run, name)));
    written
        .calls()
        .forEach(
            (name, call) ->
                ledger.add(
                    new Checkpointed(
                        ledger.now(),
                        run,
                        name,
                        call.kind,
                        call.status,
                        call.attempts,
                        call.value == null ? null : text(call.value))));
  }

  private void onEnded(RunStory run) {
    Run shown = observer.getRun(run.id()).orElseThrow();
    String outcome =
        shown
            .result()
            .map(result -> result.as(String.class))
            .or(() -> shown.failure().map(failure -> failure.type() + ": " + failure.message()))
            .orElse("");
    boolean listed =
        observer.listRuns(RunQuery.of(shown.workflowId()).owingCompensations()).items().stream()
            .anyMatch(owing -> owing.id().equals(run.id()));
    List<String> log = shown.log().stream().map(Run.LogLine::message).toList();
    ledger.add(
        new Ended(
            ledger.now(), run, shown.status(), outcome, shown.owedCompensations(), listed, log));
  }

  private RunStory run(Object id) {
    return ledger.run((String) id).orElseThrow();
  }

  /** Every generated value is a word, as a JSON string or as the one field of an object. */
  static String text(byte[] json) {
    String text = new String(json, UTF_8);
    int end = text.lastIndexOf('"');
    return end < 0 ? text : text.substring(text.lastIndexOf('"', end - 1) + 1, end);
  }
}
