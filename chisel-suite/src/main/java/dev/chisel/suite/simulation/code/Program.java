package dev.chisel.suite.simulation.code;

import dev.chisel.suite.simulation.code.Call.Compensate;
import dev.chisel.suite.simulation.code.Call.Work;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The handler of one workflow. */
public record Program(List<Call> calls) {
  /** Returns the statements of a kind, however deep, in the order of the source. */
  public <C extends Call> List<C> all(Class<C> kind) {
    List<C> found = new ArrayList<>();
    collect(calls, kind, found);
    return found;
  }

  private static <C extends Call> void collect(
      List<? extends Call> calls, Class<C> kind, List<C> found) {
    for (Call call : calls) {
      if (kind.isInstance(call)) {
        found.add(kind.cast(call));
      }
      collect(call.parts(), kind, found);
    }
  }

  public boolean hasStep(String name) {
    return step(name).isPresent();
  }

  public boolean hasCall(String name) {
    return all(Call.class).stream().anyMatch(call -> call.name().equals(name));
  }

  public Optional<Work> step(String name) {
    return all(Work.class).stream().filter(step -> step.name().equals(name)).findAny();
  }

  public Stream<Call> aheadOf(String name) {
    return all(Call.class).stream().takeWhile(call -> !call.name().equals(name));
  }

  public Stream<Call> behind(String name) {
    return all(Call.class).stream().dropWhile(call -> !call.name().equals(name)).skip(1);
  }

  public boolean hasCompensation(String name) {
    return all(Compensate.class).stream().anyMatch(undo -> undo.name().equals(name));
  }

  public List<Compensate> compensationsRightBehindTheirSteps() {
    List<Call> flat = all(Call.class);
    return all(Compensate.class).stream()
        .filter(
            undo ->
                flat.indexOf(undo) > 0
                    && flat.get(flat.indexOf(undo) - 1) instanceof Work step
                    && step.name().equals(undo.undoes()))
        .toList();
  }
}
