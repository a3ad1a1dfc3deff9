package dev.chisel.suite.simulation.code;

import dev.chisel.suite.simulation.Dice;
import dev.chisel.suite.simulation.code.Call.AwaitSignal;
import dev.chisel.suite.simulation.code.Call.Branches;
import dev.chisel.suite.simulation.code.Call.Compensate;
import dev.chisel.suite.simulation.code.Call.Manner;
import dev.chisel.suite.simulation.code.Call.Result;
import dev.chisel.suite.simulation.code.Call.Sleep;
import dev.chisel.suite.simulation.code.Call.Spawn;
import dev.chisel.suite.simulation.code.Call.Throw;
import dev.chisel.suite.simulation.code.Call.Tie;
import dev.chisel.suite.simulation.code.Call.TryCatch;
import dev.chisel.suite.simulation.code.Call.TryFinally;
import dev.chisel.suite.simulation.code.Call.When;
import dev.chisel.suite.simulation.code.Call.Work;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Makes up handlers. */
public final class Generator {
  public static final List<String> SIGNALS = List.of("approval", "receipt");

  /** Longer than a run is offered to other workers. */
  private static final int LONG_WAIT = 11 * 60_000;

  private final Dice dice;
  private final boolean patient;
  private final int depth;
  private int names;

  /** Takes whether waits may last minutes, which makes a seed slow. */
  public Generator(Dice dice, boolean patient) {
    this.dice = dice;
    this.patient = patient;
    depth = dice.oneOf(1, 1, 2, 2, 2, 3);
  }

  public Build firstBuild() {
    List<Program> programs = new ArrayList<>();
    for (int level = 0; level < depth; level++) {
      List<Call> calls = new ArrayList<>();
      for (int left = level == 0 ? dice.between(2, 6) : dice.between(1, 3); left > 0; left--) {
        calls.addAll(statement(level));
      }
      if (level + 1 < depth && new Program(calls).all(Spawn.class).isEmpty()) {
        calls.add(spawn());
      }
      if (dice.percent(30)) {
        calls.add(dice.percent(80) ? doomed() : new Throw(When.ALWAYS));
      }
      programs.add(new Program(List.copyOf(calls)));
    }
    return new Build(0, programs, options(1), Flaw.NONE, /* isFix= */ false);
  }

  Options options(int version) {
    return new Options(
        version,
        dice.percent(15) ? dice.between(200, 6000) : 0,
        dice.between(0, 3),
        dice.oneOf(0, 0, 400, 500),
        dice.oneOf(1500, 600_000, 600_000));
  }

  private List<Call> statement(int level) {
    return switch (dice.nextInt(12)) {
      case 0 ->
          List.of(
              new TryFinally(
                  concat(plain(level), dice.percent(30) ? List.of(doomed()) : plain(level)),
                  new Work(name("clean"), Result.NOTHING, manner())));
      case 1 ->
          List.of(new TryCatch(level + 1 < depth && dice.percent(40) ? spawn() : step(), step()));
      case 2 -> dice.percent(40) ? List.of(new Throw(When.FIRST_ATTEMPT)) : plain(level);
      default -> plain(level);
    };
  }

  /** Returns a durable call, with its compensation if it has one. */
  List<Call> plain(int level) {
    return switch (dice.nextInt(12)) {
      case 0, 1 -> List.of(new Sleep(name("sleep"), waitMillis()));
      case 2, 3 -> List.of(new AwaitSignal(name("wait"), dice.pick(SIGNALS), waitMillis()));
      case 4 -> List.of(level + 1 < depth ? spawn() : step());
      case 5 -> branches();
      case 6, 7 -> List.of(step());
      default -> compensated();
    };
  }

  private List<Call> compensated() {
    Work step = step();
    return dice.percent(35) ? List.of(undo(step), step) : List.of(step, undo(step));
  }

  private List<Call> branches() {
    List<Work> steps = Stream.generate(this::step).limit(dice.between(2, 4)).toList();
    Call branches = new Branches(steps, dice.between(2, steps.size()));
    return dice.percent(50) ? List.of(undo(steps.get(0)), branches) : List.of(branches);
  }

  private Compensate undo(Work step) {
    return new Compensate(
        "undo-" + step.name(), step.name(), dice.percent(8) ? Manner.DOOMED : manner());
  }

  private Spawn spawn() {
    return new Spawn(
        name("spawn"),
        dice.between(1, 2),
        dice.percent(70) ? Tie.AWAITED : dice.pick(List.of(Tie.values())));
  }

  private Work step() {
    return new Work(name("step"), dice.pick(List.of(Result.values())), manner());
  }

  private Work doomed() {
    return new Work(name("step"), Result.NOTHING, Manner.DOOMED);
  }

  private Manner manner() {
    return dice.pick(
        List.of(
            Manner.QUICK, Manner.QUICK, Manner.QUICK, Manner.SLOW, Manner.BLOCKING, Manner.FLAKY));
  }

  private long waitMillis() {
    return patient && dice.percent(25) ? LONG_WAIT : dice.oneOf(0, 40, 300, 1500, 4000);
  }

  private String name(String kind) {
    return kind + ++names;
  }

  private static List<Call> concat(List<Call> first, List<Call> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
