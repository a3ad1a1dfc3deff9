package dev.chisel.internal.definition;

import dev.chisel.Action;
import dev.chisel.Retry;
import dev.chisel.Step;
import dev.chisel.internal.text.Checks;
import java.lang.reflect.Type;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** A {@link Step}. An option that is null is the workflow's. */
public record StepSpec<T>(
    String name,
    Type type,
    Callable<T> body,
    @Nullable RetryPolicy policy,
    @Nullable Long timeoutMillis)
    implements Step<T> {

  public static <T> StepSpec<T> of(String name, Type type, Callable<T> body) {
    return new StepSpec<>(
        Checks.name("step name", name),
        type,
        Checks.present("step's body", body),
        /* policy= */ null,
        /* timeoutMillis= */ null);
  }

  @SuppressWarnings("NullAway") // the only value of Void
  public static StepSpec<Void> of(String name, Action body) {
    Checks.present("step's body", body);
    return of(
        name,
        Void.class,
        () -> {
          body.run();
          return null;
        });
  }

  public static <T> StepSpec<T> from(Step<T> step) {
    Checks.ours("step", step, StepSpec.class);
    return (StepSpec<T>) step;
  }

  @Override
  public Step<T> retry(Retry retry) {
    return new StepSpec<>(name, type, body, RetryPolicy.from(retry), timeoutMillis);
  }

  @Override
  public Step<T> timeout(Duration timeout) {
    return new StepSpec<>(name, type, body, policy, Checks.positiveMillis("step timeout", timeout));
  }
}
