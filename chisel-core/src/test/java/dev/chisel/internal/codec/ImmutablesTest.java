package dev.chisel.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.util.Date;
import java.util.List;
import org.junit.jupiter.api.Test;

class ImmutablesTest {
  record Money(BigDecimal amount, String currency) {}

  record Payment(long id, Money money, DayOfWeek day, Payment earlier) {}

  record Basket(List<String> items) {}

  record Order(Order earlier, Basket basket) {}

  record Box<T>(T content) {}

  @Test
  void scalarsAndRecordsOfThemAreImmutable() {
    assertThat(List.<Class<?>>of(String.class, Long.class, Money.class, Payment.class))
        .allMatch(Immutables::includes);
  }

  @Test
  void whatMayHoldSomethingMutableIsNot() {
    assertThat(
            List.<Class<?>>of(
                Date.class, byte[].class, Object.class, Basket.class, Order.class, Box.class))
        .noneMatch(Immutables::includes);
  }
}
