package dev.chisel.suite.simulation.code;

import java.util.List;
import java.util.stream.Stream;

/** One statement of a generated handler. */
public sealed interface Call {
  /** Returns the name of the durable call, or an empty one if the statement is not one call. */
  default String name() {
    return "";
  }

  /** Returns the statements inside this one. */
  default List<? extends Call> parts() {
    return List.of();
  }

  /** A step. */
  record Work(String name, Result result, Manner manner) implements Call {}

  /** Steps in parallel. */
  record Branches(List<Work> parts, int atOnce) implements Call {}

  record Sleep(String name, long millis) implements Call {}

  record AwaitSignal(String name, String signal, long timeout) implements Call {}

  /** Triggers runs of the next workflow down. */
  record Spawn(String name, int count, Tie tie) implements Call {}

  /** Registers a compensation, ahead of the step that it undoes or behind it. */
  record Compensate(String name, String undoes, Manner manner) implements Call {}

  record TryFinally(List<Call> body, Work cleanUp) implements Call {
    @Override
    public List<Call> parts() {
      return Stream.concat(body.stream(), Stream.of(cleanUp)).toList();
    }
  }

  /** Catches the failure of a step or of children, and runs another step. */
  record TryCatch(Call attempt, Work fallback) implements Call {
    @Override
    public List<Call> parts() {
      return List.of(attempt, fallback);
    }
  }

  /** The handler's own code throws. */
  record Throw(When when) implements Call {}

  /** What a step returns, and what the handler does with it. */
  enum Result {
    NOTHING,
    IGNORED,
    /** The handler calls a method on it. */
    DEREFERENCED,
    /** Every later compensation captures it. */
    CAPTURED;

    public boolean isNeeded() {
      return this == DEREFERENCED || this == CAPTURED;
    }
  }

  /** How a body behaves. */
  enum Manner {
    QUICK,
    SLOW,
    /** It is slow, and ignores interrupts as blocking I/O does. */
    BLOCKING,
    FLAKY,
    DOOMED
  }

  /** What a parent has to do with its children. */
  enum Tie {
    AWAITED,
    LEFT_RUNNING,
    DETACHED
  }

  /** When a handler throws. */
  enum When {
    FIRST_ATTEMPT,
    ALWAYS
  }
}
