package dev.chisel.internal.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.StepRecord;
import dev.chisel.internal.codec.Documents;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CallRecordTest {
  private static CallRecord firstSuccess() {
    CallRecord record = new CallRecord();
    record.order = 3;
    record.startedAt = 1_800_000_000_000L;
    record.attempts = 1;
    record.value = "[1]".getBytes(UTF_8);
    return record.settled(StepRecord.Status.COMPLETED, record.startedAt);
  }

  static Stream<Field> fields() {
    return Stream.of(CallRecord.class.getFields());
  }

  /** A field that is added must not be lost by the short way of writing the usual record. */
  @ParameterizedTest
  @MethodSource("fields")
  void itIsStoredAsTheMapperWouldStoreItWhicheverFieldIsUnusual(Field field) throws Exception {
    for (Object unusual : unusualValuesOf(field)) {
      CallRecord record = firstSuccess();
      field.set(record, unusual);

      assertThat(new String(record.toBytes(), UTF_8))
          .isEqualTo(new String(Documents.write(record, record.value), UTF_8));
    }
  }

  private static List<?> unusualValuesOf(Field field) {
    Class<?> type = field.getType();
    if (type.isEnum()) {
      return List.of(type.getEnumConstants());
    }
    return switch (type.getSimpleName()) {
      case "int", "long" -> List.of(0, 1, 7);
      case "boolean" -> List.of(true);
      case "String" -> List.of("text");
      case "byte[]" -> Arrays.asList(null, new byte[] {'1'});
      case "List" -> List.of(Arrays.asList(new Object[] {null}));
      case "Map" -> List.of(Map.of(1, "link"));
      case "StoredFailure" -> List.of(StoredFailure.of(new IllegalStateException()));
      default -> throw new AssertionError("No unusual value for " + field);
    };
  }
}
