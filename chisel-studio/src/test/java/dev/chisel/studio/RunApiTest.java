package dev.chisel.studio;

import static dev.chisel.Workflow.defineWorkflow;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.chisel.RunStatus;
import dev.chisel.Signal;
import dev.chisel.Workflow;
import dev.chisel.studio.fixture.Client;
import dev.chisel.studio.fixture.Client.Answer;
import dev.chisel.studio.fixture.Shop;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class RunApiTest {
  @AutoClose private final Shop shop = new Shop();
  private final Client api = Client.of(shop.studio());

  @Test
  void aFailedRunShowsItsErrorLogProgressAndSteps() {
    String path = "api/runs/" + shop.failedCheckout();

    Answer run = api.get(path);
    assertThat(
            Stream.of("/status", "/failure/step", "/log/0/message", "/progress/total", "/stepCount")
                .map(run::at))
        .containsExactly("FAILED", "charge/card", "Charging order A-1", "2", "2");
    assertThat(run.at("/failure/stackTrace")).contains("Shop.charge");
    assertThat(api.get(path + "/steps").each("status")).containsExactly("COMPLETED", "FAILED");
    assertThat(api.get(path + "/steps?offset=1&limit=5").each("name"))
        .containsExactly("charge/card");
    assertThat(api.get(path + "/steps/charge/card").at("/failure/stackTrace"))
        .contains("Shop.charge");
    assertThat(api.get(path + "?include=steps").json().get("steps").toString())
        .contains("reserve")
        .doesNotContain("stackTrace", "result");
    api.get(path + "/steps/ship").refused(404, "unknown_step", "ship");
  }

  @Test
  void aPastedIdIsFoundInSpiteOfSpacesAndCapitals() {
    String id = shop.waitingApproval();

    assertThat(api.get("api/runs/%20" + id.toUpperCase(Locale.ROOT) + "%0A/").at("/id"))
        .isEqualTo(id);
  }

  @Test
  void aRetryKeepsTheCheckpoints() {
    String id = shop.failedCheckout();

    api.post("api/runs/" + id + "/retry").ok();

    shop.reaching(RunStatus.COMPLETED, id);
    assertThat(shop.reservations).hasValue(1);
    api.post("api/runs/" + id + "/retry").refused(409, "wrong_state", "has completed");
  }

  @Test
  void aRerunExecutesEverythingOrStartsFromAStep() {
    String path = "api/runs/" + shop.failedCheckout();

    String partial =
        shop.reaching(
            RunStatus.COMPLETED, api.post(path + "/rerun?fromStep=charge/card").at("/runId"));
    assertThat(shop.reservations).hasValue(1);
    shop.reaching(RunStatus.COMPLETED, api.post(path + "/rerun").at("/runId"));
    assertThat(shop.reservations).hasValue(2);

    assertThat(path).endsWith(api.get("api/runs/" + partial).at("/rerunOf"));
    api.post(path + "/rerun?fromStep=ship").refused(409, "wrong_state", "ship");
  }

  @Test
  void aSignalEndsTheWaitThatTheRunNames() throws Exception {
    String id = shop.waitingApproval();
    assertThat(api.get("api/runs/" + id).at("/waitingFor/description")).contains("hr/decision");

    api.post("api/runs/" + id + "/signals/hr/decision", "{ \"days\": 1.50 }").ok();

    assertThat(shop.engine.handle(shop.approval, id).result(Shop.LONG).json())
        .isEqualTo("{\"days\":1.50}");
    api.post("api/runs/" + id + "/signals/hr/decision", "1").refused(409, "wrong_state");
  }

  @Test
  void aSignalRepeatedWithItsIdempotencyKeyIsDeliveredOnce() throws Exception {
    Signal<Integer> number = Signal.of("n", Integer.class);
    Workflow<String, Integer> add =
        defineWorkflow("add", String.class)
            .handler(
                Integer.class,
                (ctx, input) ->
                    ctx.awaitSignal("a", number, Shop.LONG).orElseThrow()
                        + ctx.awaitSignal("b", number, Shop.LONG).orElseThrow());
    shop.engine.register(add);
    String id = shop.engine.trigger(add, "").id();

    for (String value : List.of("1", "1", "10")) {
      api.with("Idempotency-Key", value).post("api/runs/" + id + "/signals/n", value).ok();
    }

    assertThat(shop.engine.handle(add, id).result(Shop.LONG)).isEqualTo(11);
  }

  @Test
  void aRunIsCancelledOnceAndDeletedOnlyAfterItHasEnded() {
    String id = shop.waitingApproval();
    String path = "api/runs/" + id;
    assertThat(api.delete(path).refused(409, "wrong_state", "is waiting").get("runStatus").asText())
        .isEqualTo("WAITING");

    api.post(path + "/cancel", "{}").ok();

    shop.reaching(RunStatus.CANCELLED, id);
    api.post(path + "/cancel").refused(409, "wrong_state", "was cancelled");
    api.delete(path).ok();
    assertThat(shop.engine.getRun(id)).isEmpty();
  }

  @Test
  void anUnknownRunIsNotFoundByAnyRoute() {
    for (String path : List.of("api/runs/nonsense", "api/runs/" + shop.echo.runId("never"))) {
      Stream.of(
              api.get(path),
              api.get(path + "/steps"),
              api.delete(path),
              api.post(path + "/cancel"),
              api.post(path + "/retry"),
              api.post(path + "/rerun"),
              api.post(path + "/signals/s", "1"))
          .forEach(answer -> answer.refused(404, "unknown_run"));
    }
  }

  @Test
  void aParentAndItsChildNameEachOther() {
    Workflow<String, Void> parent =
        defineWorkflow("parent", String.class)
            .handler((ctx, input) -> ctx.await(ctx.trigger("ask", shop.approval, input)));
    shop.engine.register(parent);
    String id = shop.reaching(RunStatus.WAITING, shop.engine.trigger(parent, "x"));

    String child = api.get("api/runs/" + id + "/steps").at("/items/0/children/0/runId");

    await()
        .untilAsserted(
            () -> assertThat(api.get("api/runs/" + child).at("/parentRunId")).isEqualTo(id));
    assertThat(api.get("api/runs/" + id).at("/waitingFor/runIds/0")).isEqualTo(child);
    assertThat(api.get("api/workflows/approval/runs?parent=" + id).each("id"))
        .containsExactly(child);
  }

  @Test
  void anOwedCompensationIsShownListedAndWrittenOff() {
    String id = shop.owingRefund();
    String owing = "api/workflows/saga/runs?owing=compensations";
    assertThat(api.get("api/runs/" + id).at("/owedCompensations/0")).isEqualTo("refund <b>");
    assertThat(api.get(owing).each("id")).containsExactly(id);

    api.post("api/runs/" + id + "/write-off").refused(400, "invalid_request", "compensation");
    api.post("api/runs/" + id + "/write-off?compensation=charge")
        .refused(409, "wrong_state", "charge");
    api.post("api/runs/" + id + "/write-off?compensation=refund+%3Cb%3E").ok();

    assertThat(api.get(owing).each("id")).isEmpty();
  }
}
