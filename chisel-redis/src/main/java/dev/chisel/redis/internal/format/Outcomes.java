package dev.chisel.redis.internal.format;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.Outcome;
import dev.chisel.redis.internal.script.Unpacker;
import dev.chisel.redis.internal.script.Value;
import java.util.Optional;

/** Links, endings and outcomes as {@code lib/outbox.lua} has them. */
public final class Outcomes {
  private Outcomes() {}

  public static String link(Link link) {
    return link.ref() + ' ' + link.parentRunId();
  }

  public static Outcome outcome(String scope, Value packed) {
    Unpacker fields = packed.unpack();
    return new Outcome(
        fields.next().number(),
        link(fields.next().text()),
        RunIds.full(scope, fields.next()),
        ending(fields.next(), fields.next(), fields.next()));
  }

  /** Reads a list of status, cause and output, if there is one. */
  public static Optional<Ending> ending(Value reply) {
    return reply.isPresent()
        ? Optional.of(ending(reply.at(0), reply.at(1), reply.at(2)))
        : Optional.empty();
  }

  public static Ending ending(Value status, Value cause, Value output) {
    return new Ending(
        status.constant(RunStatus.class), cause.constant(Ending.Cause.class), output.bytes());
  }

  private static Link link(String text) {
    int space = text.indexOf(' ');
    int dot = text.lastIndexOf('.', space);
    int index = Integer.parseInt(text.substring(dot + 1, space));
    return new Link(text.substring(space + 1), text.substring(0, dot), index);
  }
}
