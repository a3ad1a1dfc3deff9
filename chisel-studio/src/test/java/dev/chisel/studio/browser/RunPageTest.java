package dev.chisel.studio.browser;

import static dev.chisel.Workflow.defineWorkflow;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.FatalException;
import dev.chisel.Payload;
import dev.chisel.Retry;
import dev.chisel.RunStatus;
import dev.chisel.Signal;
import dev.chisel.StepRecord;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.Keys;

class RunPageTest extends InBrowser {
  private static final String STATUS = ".page-head .status";

  @Test
  void aRunIsTriggeredAndWatchedUntilItFinishesWithEveryDigit() {
    CountDownLatch gate = new CountDownLatch(1);
    shop.engine.register(
        defineWorkflow("gated/echo", Payload.class)
            .handler(
                Payload.class,
                (ctx, input) -> {
                  ctx.step("hold", () -> gate.await());
                  return input;
                }));
    browser.open(studio, "");

    browser.click("gated/echo");
    browser.click("Trigger");
    browser.type("#json", "{\"2\": 9007199254740993, \"1\": [0.10000000000000000010]}");
    browser.click("Format");
    browser.click("Trigger run");
    browser.sees(STATUS, "Running");
    browser.sees(".steps", "hold");
    gate.countDown();

    browser.sees(STATUS, "Completed");
    assertThat(browser.text("[aria-label=Result] .json").replaceAll("\\s", ""))
        .isEqualTo("{\"2\":9007199254740993,\"1\":[0.10000000000000000010]}");
  }

  @Test
  void aLargePayloadIsDrawnAPartAtATime() {
    String json = IntStream.range(0, 50_000).mapToObj(i -> "{\"n\":" + i + "}").toList().toString();
    browser.open(studio, "runs/" + shop.engine.trigger(Trigger.ofJson("echo", json)).id());

    browser.click("49,900 more");

    browser.sees("[aria-label=Input]", "49,700 more");
    assertThat(browser.count(".json-line")).isLessThan(2000);
  }

  @Test
  void aRefusedInputIsExplainedAndKept() {
    browser.open(studio, "workflows/order%2Fcheckout");

    browser.click("Trigger");
    browser.type("#json", "{\"total\": \"lots\"}");
    browser.click("Trigger run");

    browser.sees("dialog .notice", "total");
    assertThat(browser.script("return document.querySelector('#json').value"))
        .isEqualTo("{\"total\": \"lots\"}");
  }

  @Test
  void aFailedRunIsRetriedAndThenRerunFromAStep() {
    String id = shop.failedCheckout();
    browser.open(studio, "runs/" + id + "?step=charge%2Fcard");
    browser.click("Stack trace");
    browser.sees(".failure", "The bank refused order A-1", "Shop.charge");
    browser.sees(".log", "Charging order A-1");

    browser.click("Retry");
    browser.sees(STATUS, "Completed");
    browser.sees(".step", "paid 10");
    browser.click("Rerun from this step");
    browser.click("Start the new run");

    browser.sees(".facts", "Rerun of");
    browser.sees(STATUS, "Completed");
    assertThat(browser.url()).doesNotContain(id);
    assertThat(shop.reservations).hasValue(1);
  }

  @Test
  void aWaitingRunSaysWhyAndTakesASignal() {
    browser.open(studio, "runs/" + shop.waitingApproval());
    browser.sees(".reason", "hr/decision", "(in 23h");

    browser.click("Send signal");
    browser.type("#json", "\"accord\\u00e9\"");
    browser.click("Send");

    browser.sees("[aria-label=Result]", "\"accordé\"");
  }

  @Test
  void aRunBehindAKeyLinksToTheRunThatHoldsIt() {
    CountDownLatch gate = new CountDownLatch(1);
    Workflow<String, Void> serial =
        defineWorkflow("serial", String.class)
            .key(account -> account)
            .concurrencyPerKey(1)
            .handler((ctx, account) -> ctx.step("hold", () -> gate.await()));
    shop.engine.register(serial);
    String holder = shop.reaching(RunStatus.RUNNING, shop.engine.trigger(serial, "acme"));
    browser.open(studio, "runs/" + shop.engine.trigger(serial, "acme").id());
    browser.sees(".reason", "acme", "held by");

    browser.click("…" + holder.substring(holder.length() - 8));

    browser.sees(".run-id", holder);
    gate.countDown();
  }

  @Test
  void aRunIsCancelledAfterAConfirmation() {
    String id = shop.waitingApproval();
    browser.open(studio, "runs/" + id);

    browser.click("Cancel");
    browser.sees("dialog", "cannot be undone");
    assertThat(shop.engine.getRun(id).orElseThrow().status()).isEqualTo(RunStatus.WAITING);
    browser.click("Cancel the run");

    browser.sees(STATUS, "Cancelled");
  }

  @Test
  void markupInPayloadsNamesAndErrorsIsShownAsText() {
    String markup = "<img id=planted src=x onerror=document.title=1></div>";
    Workflow<String, Void> workflow =
        defineWorkflow(markup, String.class)
            .handler(
                (ctx, input) ->
                    ctx.step(
                        markup,
                        () -> {
                          ctx.logger().warn(markup);
                          throw new FatalException(markup);
                        }));
    shop.engine.register(workflow);
    browser.open(studio, "");
    browser.sees(".feed .status", "Live");
    String id =
        shop.reaching(
            RunStatus.FAILED,
            shop.engine.trigger(Trigger.of(workflow, markup).key(markup).tags(markup)));

    browser.sees(".feed li", markup + " failed: " + markup);
    browser.open(studio, "runs/" + id);
    browser.click(markup);
    browser.sees("tbody", markup);
    assertThat(browser.count("#planted")).isZero();
    browser.click(id);
    browser.sees(".steps", markup);
    browser.press("w", Keys.END);
    for (String place :
        List.of(
            "h1", ".json", ".failure .message", ".log", ".facts", ".step h2", ".step .message")) {
      browser.sees(place, markup);
    }
    assertThat(browser.count("#planted")).isZero();
  }

  @Test
  void theWaterfallTellsEachKindOfTimeApartAndLinksToChildren() {
    Workflow<String, Void> saga =
        defineWorkflow("saga", String.class)
            .retry(Retry.fixed(1, Duration.ofMillis(20)))
            .handler(
                (ctx, input) -> {
                  ctx.step(
                      "book",
                      () -> {
                        if (ctx.currentStep().attempt() == 1) {
                          throw new IOException("Busy");
                        }
                      });
                  ctx.compensate("unbook", () -> {});
                  ctx.sleep("nap", Duration.ofMillis(5));
                  ctx.awaitSignal("listen", Signal.of("never", String.class), Duration.ofMillis(5));
                  ctx.await(ctx.trigger("spawn", shop.echo, Payload.of("1")));
                  throw new FatalException("Sold out");
                });
    shop.engine.register(saga);
    String id = shop.reaching(RunStatus.FAILED, shop.engine.trigger(saga, ""));
    browser.open(studio, "runs/" + id);
    browser.sees(".steps", "unbook");

    assertThat(
            browser.script(
                "return [...document.querySelectorAll('.steps .step-row')].map(row => [...row.querySelectorAll('.bar')].map(bar => bar.dataset.kind).sort().join('+')).join(' ')"))
        .isEqualTo("queue attempt+backoff+failed sleep signal child child compensation");
    assertThat(browser.text(".page-head"))
        .as("A compensated run cannot be retried")
        .contains("Rerun")
        .doesNotContain("Retry");
    browser.press("w", Keys.END, Keys.ARROW_UP, Keys.ENTER);
    browser.sees("h1", "echo");
    browser.click("…" + id.substring(id.length() - 8));
    browser.sees("h1", "saga");
  }

  @Test
  void ofTenThousandStepsOnlyThoseInViewAreDrawnAndAnyCanBeReached() {
    Workflow<Integer, Void> many =
        defineWorkflow("many", Integer.class)
            .handler(
                (ctx, steps) ->
                    IntStream.range(0, steps)
                        .forEach(i -> ctx.step("row-" + i, Integer.class, () -> i * 3)));
    shop.engine.register(many);
    browser.open(
        studio, "runs/" + shop.reaching(RunStatus.COMPLETED, shop.engine.trigger(many, 10_000)));
    browser.sees(".waterfall h2", "10,000 steps");

    browser.press("w", Keys.END);
    browser.sees(".step", "row-9999", "29997");
    browser.sees(".steps [aria-selected=true]", "row-9999");
    assertThat(browser.count(".step-row")).isLessThan(30);
    browser.press("f", "row-4321");
    browser.sees(".steps", "row-4321");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRunThatOwesIsFoundAndItsCompensationIsPaidOrWrittenOff(boolean pays) {
    String id = shop.owingRefund();
    browser.open(studio, "workflows/saga?owing=compensations");
    browser.sees("tbody", "Failed");
    browser.open(studio, "runs/" + id);
    browser.sees(".owed", "refund <b>");

    if (pays) {
      browser.click("Run the compensations");
    } else {
      browser.click("Write off");
      browser.click("Write it off");
    }

    browser.eventually(() -> assertThat(browser.count(".owed")).isZero());
    browser.eventually(
        () ->
            assertThat(shop.engine.getRun(id).orElseThrow().steps())
                .map(StepRecord::status)
                .containsExactly(pays ? StepRecord.Status.COMPLETED : StepRecord.Status.FAILED));
  }
}
