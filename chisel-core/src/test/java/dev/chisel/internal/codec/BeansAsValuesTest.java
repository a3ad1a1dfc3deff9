package dev.chisel.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import dev.chisel.Codec;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

@SuppressWarnings({"UnusedMethod", "UnusedVariable"}) // the codec uses them
class BeansAsValuesTest {
  private final Values values = new Values(Codec.jackson(), 100_000).strict();

  private String json(Object value) throws ValueException {
    values.requireUsable(value.getClass());
    return new String(values.encode(value, value.getClass()), UTF_8).replace('"', '\'');
  }

  private <T> T read(String json, Class<T> type) throws ValueException {
    return type.cast(values.decode(json.replace('\'', '"').getBytes(UTF_8), type));
  }

  static class Rota {
    private Set<DayOfWeek> copied;
    private Set<DayOfWeek> frozen;
    private Map<String, Integer> hours;
    private Set<String> sorted;

    public void setCopied(Set<DayOfWeek> days) {
      copied = Collections.unmodifiableSet(new HashSet<>(days));
    }

    public void setFrozen(Set<DayOfWeek> days) {
      frozen = Set.copyOf(days);
    }

    public void setHours(Map<String, Integer> hours) {
      this.hours = new HashMap<>(hours);
    }

    public void setSorted(Set<String> names) {
      sorted = Collections.unmodifiableSet(new TreeSet<>(names));
    }
  }

  @Test
  void aSettersDefensiveCopyKeepsTheStoredOrderUnlessItSorts() throws ValueException {
    String days = "['FRIDAY','MONDAY','SUNDAY','TUESDAY','SATURDAY','THURSDAY','WEDNESDAY']";
    Rota rota =
        read(
            "{'copied':"
                + days
                + ",'frozen':"
                + days
                + ",'hours':{'c':1,'a':2},'sorted':['b','a']}",
            Rota.class);

    assertThat(List.of(rota.copied, rota.frozen))
        .allSatisfy(set -> assertThat(json(set.toArray(DayOfWeek[]::new))).isEqualTo(days));
    assertThat(rota.hours.keySet()).containsExactly("c", "a");
    assertThat(rota.sorted).containsExactly("a", "b");
  }

  static class Payment {
    private BigDecimal amount;
    private Instant at;

    public BigDecimal getAmount() {
      return amount;
    }

    public void setAmount(double amount) {
      this.amount = BigDecimal.valueOf(amount);
    }

    public void setAmount(BigDecimal amount) {
      this.amount = amount;
    }

    public Instant getAt() {
      return at;
    }

    public void setAt(Instant at) {
      this.at = at;
    }

    public void setAt(LocalDate day) {
      at = day.atStartOfDay(ZoneOffset.UTC).toInstant();
    }
  }

  @Test
  void ofOverloadedSettersTheOneThatMatchesTheGetterIsUsed() throws ValueException {
    String json = "{'amount':12345678901234567.890,'at':'2030-01-01T10:00:00Z'}";

    assertThat(json(read(json, Payment.class))).isEqualTo(json);
  }

  static class Customer {
    private String email;
    private String country = "DE";

    public void setEmail(String email) {
      if (!email.contains("@")) {
        throw new IllegalArgumentException("not an address");
      }
      this.email = email;
    }

    public void setCountry(String country) {
      this.country = requireNonNull(country);
    }
  }

  @Test
  void aFieldThatWasNeverSetComesBackNullAndItsSetterStillChecksOtherValues()
      throws ValueException {
    assertThat(read(json(new Customer()), Customer.class).email).isNull();
    assertThatThrownBy(() -> read("{'email':'ada'}", Customer.class))
        .hasMessageContaining("not an address");
    assertThatThrownBy(() -> read("{'country':null}", Customer.class))
        .hasMessageContaining("country");
  }

  @JsonIgnoreProperties(ignoreUnknown = true)
  static class Account {
    private long balance;
    private int hash;
    @JsonIgnore private String pin;
  }

  @Test
  void ignoringOneFieldKeepsTheOthers() throws ValueException {
    Account account = read("{'balance':900,'hash':7}", Account.class);
    account.pin = "4242";

    assertThat(json(account)).isEqualTo("{'balance':900,'hash':7}");
  }
}
