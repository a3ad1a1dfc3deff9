package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofHours;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Engine;
import dev.chisel.RunHandle;
import dev.chisel.Trigger;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class VersionTest extends FlowTest {
  private static final WorkflowDefinition<String> PRICE = defineWorkflow("price", String.class);

  private static Workflow<String, String> version(int version) {
    return PRICE
        .version(version)
        .handler(
            String.class,
            (ctx, input) -> {
              ctx.sleep("nap", input.equals("slow") ? ofHours(1) : Duration.ZERO);
              return "run " + ctx.version() + " on worker " + version;
            });
  }

  @Test
  void aRunKeepsItsVersionAcrossADeploy() {
    Engine old = fleet.worker(version(1));
    RunHandle<String> run = client.trigger(version(1), "slow");
    awaitStatus(run, WAITING);

    fleet.stop(old);
    fleet.worker(version(2));
    fleet.advance(ofHours(2));

    assertThat(result(run)).isEqualTo("run 1 on worker 2");
  }

  @Test
  void anOlderWorkerLeavesNewerRunsAloneWithoutBlockingTheRest() {
    fleet.worker(version(1));
    List<RunHandle<String>> newer = triggerAll(version(2), Collections.nCopies(50, "quick"));

    assertThat(result(client.trigger(version(1), "quick"))).isEqualTo("run 1 on worker 1");
    awaitReason(newer.get(0), WaitingFor.Kind.NO_WORKER);

    fleet.worker(version(2));
    assertThat(results(newer)).containsOnly("run 2 on worker 2");
  }

  @Test
  void aProducerThatNamesNoVersionGetsTheWorkers() {
    fleet.worker(version(3));

    assertThat(result(client.trigger(PRICE.remote(String.class), "quick")))
        .isEqualTo("run 3 on worker 3");
    assertThat(result(client.trigger(Trigger.ofJson("price", "\"quick\""))).as(String.class))
        .isEqualTo("run 3 on worker 3");
  }

  @Test
  void aRerunFromAStepKeepsTheOldVersionAndOneFromTheStartTakesTheNew() {
    fleet.worker(version(2));
    RunHandle<String> old = client.trigger(version(1), "quick");
    result(old);

    assertThat(get(client.rerun(old.id(), "nap")).version()).isEqualTo(1);
    assertThat(get(client.rerun(old.id())).version()).isEqualTo(2);
  }
}
