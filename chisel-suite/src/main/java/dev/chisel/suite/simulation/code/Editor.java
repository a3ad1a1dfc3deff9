package dev.chisel.suite.simulation.code;

import dev.chisel.suite.simulation.Dice;
import dev.chisel.suite.simulation.code.Call.Compensate;
import dev.chisel.suite.simulation.code.Call.Result;
import dev.chisel.suite.simulation.code.Call.Sleep;
import dev.chisel.suite.simulation.code.Call.Work;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** Changes handlers from build to build, as the manual says that a deploy may. */
public final class Editor {
  private final Dice dice;
  private final Generator generator;

  public Editor(Dice dice, Generator generator) {
    this.dice = dice;
    this.generator = generator;
  }

  /** Returns a first build, up to two edits of it, and the fix. */
  public List<Build> builds() {
    Build last = generator.firstBuild();
    List<Build> builds = new ArrayList<>(List.of(last));
    for (int left = dice.oneOf(0, 1, 1, 2); left > 0; left--) {
      last = edit(last);
      builds.add(last);
    }
    builds.add(
        new Build(builds.size(), last.programs(), last.options(), Flaw.NONE, /* isFix= */ true));
    return builds;
  }

  private Build edit(Build before) {
    List<Program> programs = new ArrayList<>(before.programs());
    for (int left = dice.between(0, 3); left > 0; left--) {
      int level = dice.percent(60) ? 0 : dice.nextInt(programs.size());
      programs.set(level, edit(programs.get(level), level));
    }
    Options options = before.options();
    if (dice.percent(40)) {
      options = generator.options(options.version() + (dice.percent(30) ? 1 : 0));
    }
    int level = dice.percent(60) ? 0 : dice.nextInt(programs.size());
    Flaw flaw = dice.percent(40) ? flaw(programs.get(level), level) : Flaw.NONE;
    return new Build(before.number() + 1, programs, options, flaw, /* isFix= */ false);
  }

  private Program edit(Program program, int level) {
    List<Call> calls = new ArrayList<>(program.calls());
    int at = dice.nextInt(calls.size());
    boolean movable = calls.size() > at + 1 && isFree(calls.get(at), program);
    if (movable && isFree(calls.get(at + 1), program) && dice.percent(40)) {
      Collections.swap(calls, at, at + 1);
    } else if (movable && dice.percent(25)) {
      calls.remove(at);
    } else {
      calls.addAll(at, generator.plain(level));
    }
    return new Program(List.copyOf(calls));
  }

  /**
   * Returns whether a call can be moved or removed without parting a step from its compensation.
   */
  private static boolean isFree(Call call, Program program) {
    return call instanceof Sleep
        || (call instanceof Work step && !program.hasCompensation("undo-" + step.name()));
  }

  private Flaw flaw(Program program, int level) {
    Flaw.Kind kind = dice.pick(List.of(Flaw.Kind.THROWS, Flaw.Kind.RETYPED, Flaw.Kind.DROPPED));
    Stream<String> places =
        kind == Flaw.Kind.DROPPED
            ? program.all(Compensate.class).stream().map(Compensate::name)
            : program.calls().stream()
                .flatMap(
                    call ->
                        call instanceof Work step && step.result() != Result.NOTHING
                            ? Stream.of(step.name())
                            : Stream.empty());
    return dice.any(places).map(call -> new Flaw(kind, level, call)).orElse(Flaw.NONE);
  }
}
