package dev.chisel.suite.simulation.ledger;

import dev.chisel.suite.simulation.ledger.Fact.Created;
import dev.chisel.suite.simulation.ledger.Fact.OfRun;
import java.lang.reflect.RecordComponent;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Turns facts into lines, in which runs go by their short names and other facts by their numbers.
 */
public final class Printer {
  private static final Pattern RUN_ID = Pattern.compile("[0-9a-z]{10}-[0-9a-z]{20,}");

  private final Ledger ledger;

  public Printer(Ledger ledger) {
    this.ledger = ledger;
  }

  public String line(Fact fact) {
    StringBuilder line =
        new StringBuilder("#%-4d %9.3f ".formatted(fact.at().line(), fact.at().time() / 1000.0));
    line.append(fact instanceof OfRun ofRun ? ofRun.run() + " " : "")
        .append(fact.getClass().getSimpleName());
    for (RecordComponent component : fact.getClass().getRecordComponents()) {
      String value = text(read(component, fact));
      if (!Set.of("at", "run").contains(component.getName())
          && !Set.of("null", "false", "[]", "").contains(value)) {
        line.append(' ').append(component.getName()).append('=').append(value);
      }
    }
    if (fact instanceof Created created) {
      RunStory run = created.run();
      line.append(" input=").append(run.input());
      line.append(run.parent() == null ? "" : " parent=" + run.parent());
      line.append(run.source() == null ? "" : " rerunOf=" + run.source());
    }
    return RUN_ID
        .matcher(line)
        .replaceAll(id -> ledger.run(id.group()).map(RunStory::toString).orElse(id.group()));
  }

  private static String text(@Nullable Object value) {
    Object brief = value instanceof Fact fact ? fact.at() : value;
    return brief instanceof Moment moment ? "#" + moment.line() : String.valueOf(brief);
  }

  private static @Nullable Object read(RecordComponent component, Fact fact) {
    try {
      return component.getAccessor().invoke(fact);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
