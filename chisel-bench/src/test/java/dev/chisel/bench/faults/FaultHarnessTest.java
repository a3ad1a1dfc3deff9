package dev.chisel.bench.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.bench.faults.Violation.Rule;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The harness at a size for every build. A failure leaves its ledger and logs under target. */
@Execution(ExecutionMode.CONCURRENT)
class FaultHarnessTest {
  private static final long SEED = 1;

  @ParameterizedTest
  @EnumSource
  void everyPromiseHoldsThroughEachKindOfFault(Deployment.Kind deployment) throws Exception {
    List<Fault> faults = deployment.faults();

    Experiment.Result result =
        run(new Experiment(deployment, SEED, 2, 420, faults.size(), faults, Sabotage.NONE));

    assertThat(result.violations()).isEmpty();
    assertThat(result.faults()).containsOnlyKeys(faults);
  }

  @Test
  void theCheckFailsWithoutFencing() throws Exception {
    Experiment experiment =
        new Experiment(
            Deployment.Kind.STANDALONE,
            SEED,
            2,
            600,
            3,
            List.of(Fault.FREEZE_WORKER),
            Sabotage.FENCING);

    assertThat(run(experiment).violations())
        .extracting(Violation::rule)
        .containsAnyOf(Rule.ONE_HISTORY, Rule.NO_REPEAT);
  }

  @Test
  void theCheckFailsWithoutIdempotence() throws Exception {
    Experiment experiment =
        new Experiment(
            Deployment.Kind.STANDALONE,
            SEED,
            1,
            300,
            3,
            List.of(Fault.DROP_REPLIES),
            Sabotage.IDEMPOTENCE);

    assertThat(run(experiment).violations())
        .extracting(Violation::rule)
        .containsAnyOf(Rule.SIGNAL_ONCE, Rule.ONE_RUN);
  }

  private static Experiment.Result run(Experiment experiment) throws Exception {
    return experiment.run(
        Path.of("target", "short-pass", experiment.deploymentKind() + "-" + experiment.sabotage()),
        news -> {});
  }
}
