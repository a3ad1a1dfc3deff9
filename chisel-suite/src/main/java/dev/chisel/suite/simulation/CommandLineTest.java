package dev.chisel.suite.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@OnceForAllStores
class CommandLineTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --seeds x                    | --seeds takes a whole number from 1, not "x".
          --seeds 0                    | --seeds takes a whole number from 1, not "0".
          --threads -2                 | --threads takes a whole number from 1, not "-2".
          --threads 5000               | --threads takes at most 1024.
          --seed 99999999999999999999  | --seed takes at most
          --seeds                      | --seeds needs a value.
          --fast                       | There is no option "--fast".
          --from 1 --from 2            | --from is given twice.
          --seed 1 --seeds 2           | --seed plays one seed, so it does not go with --seeds.
          --mutation NONE              | There is no mutation "NONE". There are FENCING_REMOVED,
          """)
  void aBadOptionIsNamed(String line, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> CommandLine.parse(line.split(" ")))
        .withMessageStartingWith(message);
  }

  @Test
  void optionsAreRead() {
    assertThat(
            CommandLine.parse(
                "--from 7 --seeds 30 --threads 3 --mutation fencing_removed".split(" ")))
        .isEqualTo(new CommandLine(7, 30, 3, Mutation.FENCING_REMOVED, /* showsLedger= */ false));
    assertThat(CommandLine.parse("--seed", "9"))
        .extracting(CommandLine::from, CommandLine::showsLedger)
        .containsExactly(9L, true);
    assertThat(CommandLine.parse())
        .extracting(CommandLine::from, CommandLine::seeds)
        .containsExactly(1L, 100_000L);
  }
}
