package dev.chisel.suite.simulation.code;

import java.util.List;

/**
 * The application's code as one deploy ships it.
 *
 * @param programs one for each of {@link #WORKFLOWS} that it has. Each triggers children of the
 *     next
 * @param isFix whether it is the last build, which reads whatever any other has stored
 */
public record Build(int number, List<Program> programs, Options options, Flaw flaw, boolean isFix) {
  public static final List<String> WORKFLOWS = List.of("order", "part", "piece");

  public String listing() {
    StringBuilder text = new StringBuilder(this + " " + options + " " + flaw + "\n");
    for (int level = 0; level < programs.size(); level++) {
      text.append("  ").append(WORKFLOWS.get(level)).append('\n');
      programs.get(level).calls().forEach(call -> text.append("    ").append(call).append('\n'));
    }
    return text.toString();
  }

  @Override
  public String toString() {
    return "build" + number;
  }
}
