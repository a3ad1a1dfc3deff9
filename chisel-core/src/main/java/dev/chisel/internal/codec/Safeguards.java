package dev.chisel.internal.codec;

import dev.chisel.Engine;
import dev.chisel.internal.text.Words;
import java.io.IOException;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the types and values that would not come back whole from Jackson. A strict engine fails on
 * them. Any other warns once, unless the type cannot work at all, so that an upgrade stops nothing.
 */
final class Safeguards {
  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);

  /** An engine that is not strict compares this many values of a type, and then one in as many. */
  private static final int SAMPLE = 100;

  private final JacksonCodec codec;
  private final boolean strict;
  private final Map<Type, Checked> types = new ConcurrentHashMap<>();
  private final Map<Class<?>, List<ComparedFields.Compared>> fields = new ConcurrentHashMap<>();
  private final Set<String> warned = ConcurrentHashMap.newKeySet();

  private record Checked(
      TypeCheck.@Nullable Problem problem,
      boolean refused,
      boolean exact,
      AtomicInteger compared) {}

  Safeguards(JacksonCodec codec, boolean strict) {
    this.codec = codec;
    this.strict = strict;
  }

  private Checked checked(Type type) {
    Checked known = types.get(type);
    return known != null ? known : types.computeIfAbsent(type, this::check);
  }

  private Checked check(Type type) {
    TypeCheck.Result result = TypeCheck.of(type, codec.mapper());
    TypeCheck.Problem problem = result.problem();
    boolean refused = problem != null && (strict || neverWorked(type, problem));
    return new Checked(problem, refused, result.exact(), new AtomicInteger());
  }

  /** A record whose troublesome field is always null does work, with Jackson's own rules. */
  private boolean neverWorked(Type type, TypeCheck.Problem problem) {
    JacksonCodec plain = codec.fallback();
    TypeCheck.Problem byJacksonsRules =
        plain == null ? problem : TypeCheck.of(type, plain.mapper()).problem();
    return byJacksonsRules != null && byJacksonsRules.always();
  }

  void requireUsable(Type type) throws ValueException {
    Checked checked = checked(type);
    TypeCheck.Problem problem = checked.problem();
    if (problem != null) {
      ValueException error =
          error("cannot be read as " + type.getTypeName(), problem.field(), problem.reason());
      if (checked.refused()) {
        throw error;
      }
      warnOnce(
          "type " + type,
          error.about("A value") + " Until then, it works only while that part is null or empty.");
    }
  }

  /** Whether a value of the type can have more in it than Jackson's own rules would store. */
  boolean mayLose(Type type) {
    return !checked(type).exact();
  }

  /** Reads a value back from its JSON, and reports what it has lost. */
  void compare(Object value, Type type, byte[] json) throws ValueException {
    // The manual promises only maps and lists for Object.
    if (type == Object.class || !isDue(type)) {
      return;
    }
    Comparison comparison =
        new Comparison(
            this::fieldsOf,
            codec.fallback() == null ? Comparison.Scalars.TRUSTED : Comparison.Scalars.COMPARED);
    try {
      comparison.compare(value, codec.decode(json, type), "");
    } catch (IOException | RuntimeException | StackOverflowError | LinkageError e) {
      // Whoever decodes the value reports a failure to do so, and no comparison may fail a run.
      return;
    }
    Comparison.Finding order = comparison.unstableOrder();
    if (order != null) {
      warnOnce(
          "order " + type,
          error(
                  "of type " + type.getTypeName() + " has no fixed order",
                  order.field(),
                  order.reason())
              .about("A value"));
    }
    Comparison.Finding loss = comparison.loss();
    if (loss != null) {
      report(type, loss.field(), loss.reason());
    }
  }

  private boolean isDue(Type type) {
    if (strict) {
      return true;
    }
    Checked checked = checked(type);
    AtomicInteger compared = checked.compared();
    return !checked.exact()
        && ((compared.get() < SAMPLE && compared.incrementAndGet() <= SAMPLE)
            || ThreadLocalRandom.current().nextInt(SAMPLE) == 0);
  }

  private List<ComparedFields.Compared> fieldsOf(Class<?> type) {
    return fields.computeIfAbsent(type, key -> ComparedFields.of(key, codec.mapper()));
  }

  /** Reports a value that only the fallback codec could write or read. */
  void reportFallback(Type type, ValueException failure) throws ValueException {
    if (strict) {
      throw failure;
    }
    warnOnce(
        "loss " + type,
        "Only the getters of the declared classes are kept for a %s, because it %s"
            .formatted(type.getTypeName(), failure.getMessage()));
  }

  private void report(Type type, String field, String reason) throws ValueException {
    ValueException error =
        error("loses data when it is stored as " + type.getTypeName(), field, reason);
    if (strict) {
      throw error;
    }
    warnOnce("loss " + type, error.about("A value"));
  }

  private void warnOnce(String subject, String message) {
    if (warned.add(subject)) {
      LOG.warn("{} This is logged once.", message);
    }
  }

  private static ValueException error(String problem, String field, String reason) {
    return field.isEmpty()
        ? new ValueException(problem + ": " + reason)
        : new ValueException(
            problem + " at field " + Words.quote(field) + ": " + reason, field, null);
  }
}
