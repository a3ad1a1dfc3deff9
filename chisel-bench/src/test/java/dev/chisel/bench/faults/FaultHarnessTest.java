package dev.chisel.bench.faults;

import static dev.chisel.bench.faults.Deployment.Kind.CLUSTER;
import static dev.chisel.bench.faults.Deployment.Kind.REPLICATED_CLUSTER;
import static dev.chisel.bench.faults.Deployment.Kind.SENTINEL;
import static dev.chisel.bench.faults.Deployment.Kind.STANDALONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.chisel.bench.faults.Violation.Rule;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The harness at a size for every build. A failure leaves its ledger and logs under target. */
@Execution(ExecutionMode.CONCURRENT)
class FaultHarnessTest {
  private static final long SEED = 1;

  /** A deploy or a poison run starts several JVMs, so only one deployment has each. */
  static Stream<Arguments> faults() {
    return Stream.of(
        arguments(STANDALONE, without(STANDALONE, Fault.DEPLOY)),
        arguments(SENTINEL, without(SENTINEL, Fault.DEPLOY, Fault.POISON_RUN)),
        arguments(CLUSTER, without(CLUSTER, Fault.DEPLOY, Fault.POISON_RUN)),
        arguments(
            REPLICATED_CLUSTER,
            List.of(Fault.FAIL_OVER, Fault.KILL_REDIS, Fault.DEPLOY, Fault.DEPLOY, Fault.DEPLOY)));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("faults")
  void everyPromiseHoldsThroughEachKindOfFault(Deployment.Kind deployment, List<Fault> faults)
      throws Exception {
    Experiment.Result result =
        run(new Experiment(deployment, SEED, 2, 420, faults.size(), faults, Sabotage.NONE));

    assertThat(result.violations()).isEmpty();
    assertThat(result.faults()).containsOnlyKeys(Set.copyOf(faults));
    assertThat(result.bodiesAwaited()).isPositive();
    assertThat(result.compensationsOwed()).isPositive();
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

  private static List<Fault> without(Deployment.Kind deployment, Fault... left) {
    return deployment.faults().stream().filter(fault -> !List.of(left).contains(fault)).toList();
  }

  private static Experiment.Result run(Experiment experiment) throws Exception {
    return experiment.run(
        Path.of("target", "short-pass", experiment.deploymentKind() + "-" + experiment.sabotage()),
        news -> {});
  }
}
