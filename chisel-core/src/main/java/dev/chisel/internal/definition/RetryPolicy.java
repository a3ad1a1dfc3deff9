package dev.chisel.internal.definition;

import dev.chisel.FatalException;
import dev.chisel.Retry;
import dev.chisel.RetryAfterException;
import dev.chisel.internal.codec.UnusableTypeException;
import dev.chisel.internal.text.Checks;
import dev.chisel.internal.text.Words;
import java.time.Duration;
import java.util.OptionalLong;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A {@link Retry}, with times in milliseconds. */
public record RetryPolicy(
    int retries,
    long firstDelay,
    boolean doubles,
    long cap,
    double jitterFraction,
    Predicate<? super Throwable> predicate)
    implements Retry {
  private static final Logger LOG = LoggerFactory.getLogger(Retry.class);
  private static final long NO_CAP = Checks.millis(Duration.ofSeconds(Long.MAX_VALUE));

  public static final RetryPolicy DEFAULT = new RetryPolicy(3, 2000, true, 60_000, 0.2, e -> true);

  public static RetryPolicy of(int retries, Duration delay, boolean doubles) {
    return new RetryPolicy(
        Checks.atLeast("number of retries", retries, 0),
        Checks.nonNegativeMillis("retry delay", delay),
        doubles,
        NO_CAP,
        0,
        e -> true);
  }

  public static RetryPolicy from(Retry retry) {
    return Checks.ours("retry", retry, RetryPolicy.class);
  }

  @Override
  public Retry maxDelay(Duration max) {
    long millis = Checks.nonNegativeMillis("maxDelay", max);
    return new RetryPolicy(retries, firstDelay, doubles, millis, jitterFraction, predicate);
  }

  @Override
  public Retry jitter(double fraction) {
    if (!(fraction >= 0 && fraction <= 1)) {
      throw new IllegalArgumentException("The jitter must be from 0 to 1, but is " + fraction);
    }
    return new RetryPolicy(retries, firstDelay, doubles, cap, fraction, predicate);
  }

  @Override
  public Retry when(Predicate<? super Throwable> test) {
    return new RetryPolicy(
        retries, firstDelay, doubles, cap, jitterFraction, Checks.present("predicate", test));
  }

  /** Returns the delay after that many failures, or empty if the last one is final. */
  public OptionalLong delayAfter(int failures, Throwable thrown) {
    Throwable error = Wrappers.unwrap(thrown);
    if (failures > retries
        || error instanceof FatalException
        || error instanceof UnusableTypeException) {
      return OptionalLong.empty();
    }
    if (error instanceof RetryAfterException after) {
      return OptionalLong.of(Checks.millis(after.delay()));
    }
    if (!accepts(error) && !(thrown != error && acceptsAsWrapper(thrown))) {
      return OptionalLong.empty();
    }
    double plain =
        Math.min((double) cap, Math.scalb((double) firstDelay, doubles ? failures - 1 : 0));
    double factor = 1 + jitterFraction * ThreadLocalRandom.current().nextDouble(-1, 1);
    return OptionalLong.of(Math.min(cap, Math.round(plain * factor)));
  }

  /**
   * A predicate may look for a wrapper or into its cause. One that takes any exception does not.
   */
  private boolean acceptsAsWrapper(Throwable wrapper) {
    return accepts(wrapper) && !accepts(new RuntimeException(""));
  }

  private boolean accepts(Throwable error) {
    try {
      return predicate.test(error);
    } catch (Throwable e) {
      LOG.warn("A retry predicate threw, so the failure that it was asked about is final", e);
      return false;
    }
  }

  @Override
  public String toString() {
    if (retries == 0) {
      return "none";
    }
    return (retries == 1 ? "1 retry" : retries + " retries")
        + (doubles ? ", exponential from " : ", every ")
        + Words.duration(firstDelay)
        + (cap == NO_CAP ? "" : ", at most " + Words.duration(cap))
        + (jitterFraction == 0 ? "" : ", " + Math.round(jitterFraction * 100) + "% jitter");
  }
}
