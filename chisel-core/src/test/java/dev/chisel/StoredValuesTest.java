package dev.chisel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.testing.TestEngine;
import java.io.InputStream;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class StoredValuesTest {
  private final AtomicInteger effects = new AtomicInteger();

  enum Extra {
    WIFI,
    PARKING,
    BREAKFAST,
    SAUNA,
    LAUNDRY,
    MINIBAR,
    COT,
    PET
  }

  record Booking(Set<Extra> extras, Payload source) {}

  sealed interface Charge {}

  record Paid(List<Extra> extras, String source) implements Charge {}

  record Upload(String name, InputStream content) {}

  record Loose(Object anything) {}

  private <T> Workflow<Void, Void> returning(Class<T> type, T value) {
    return Workflow.defineWorkflow("value", Void.class)
        .handler(
            (ctx, none) -> {
              ctx.step(
                  "make",
                  type,
                  () -> {
                    effects.incrementAndGet();
                    return value;
                  });
            });
  }

  @Test
  void anInputAndAStepsResultAreTheSameAfterAReplay() {
    Workflow<Booking, Charge> bill =
        Workflow.defineWorkflow("bill", Booking.class)
            .handler(
                Charge.class,
                (ctx, booking) -> {
                  Charge charge =
                      ctx.step(
                          "charge",
                          Charge.class,
                          () -> new Paid(List.copyOf(booking.extras()), booking.source().json()));
                  ctx.sleep("settle", Duration.ofDays(1));
                  return charge;
                });

    try (TestEngine test = TestEngine.create(bill)) {
      assertThat(test.run(bill, new Booking(EnumSet.allOf(Extra.class), Payload.of("[1.10]"))))
          .isEqualTo(new Paid(List.of(Extra.values()), "[1.10]"));
    }
  }

  @Test
  void aTypeThatCannotBeReadBackFailsItsStepBeforeTheBodyRuns() {
    Workflow<Void, Void> workflow =
        returning(Upload.class, new Upload("a", InputStream.nullInputStream()));

    try (TestEngine test = TestEngine.create(workflow)) {
      assertThatThrownBy(() -> test.run(workflow, null))
          .hasMessageContainingAll("Upload", "\"content\"", "transient");
    }
    assertThat(effects).hasValue(0);
  }

  @Test
  void lossFailsTheRunInATestAndNotElsewhere() throws Exception {
    Workflow<Void, Void> workflow = returning(Loose.class, new Loose(new Paid(List.of(), "")));

    try (TestEngine test = TestEngine.create(workflow)) {
      assertThatThrownBy(() -> test.run(workflow, null))
          .hasMessageContainingAll("loses data", "\"anything\"");
    }
    try (Engine engine = Engine.builder(MemoryStore.create()).register(workflow).build()) {
      engine.start();
      assertThat(engine.trigger(workflow, null).result(Duration.ofMinutes(1))).isNull();
    }
    assertThat(effects).hasValue(2);
  }
}
