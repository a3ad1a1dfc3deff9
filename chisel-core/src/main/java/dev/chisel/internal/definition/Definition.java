package dev.chisel.internal.definition;

import dev.chisel.DigestDefinition;
import dev.chisel.Handler;
import dev.chisel.Retention;
import dev.chisel.Retry;
import dev.chisel.Schedule;
import dev.chisel.TypeRef;
import dev.chisel.VoidHandler;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import dev.chisel.internal.codec.Types;
import dev.chisel.internal.store.Partitions;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.text.Checks;
import dev.chisel.internal.text.Words;
import java.lang.reflect.Type;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A {@link WorkflowDefinition}. */
public record Definition<I>(
    String id,
    Type inputType,
    WorkflowOptions options,
    Consumer<I> validator,
    @Nullable Function<? super I, String> keyFunction)
    implements WorkflowDefinition<I> {

  public static <I> Definition<I> of(String id, Type inputType) {
    return new Definition<>(
        Checks.name("workflow id", id), inputType, new WorkflowOptions(), input -> {}, null);
  }

  @Override
  public WorkflowDefinition<I> retry(Retry retry) {
    return with(options.withRetry(retry));
  }

  @Override
  public WorkflowDefinition<I> stepTimeout(Duration timeout) {
    return with(options.withStepTimeout(timeout));
  }

  @Override
  public WorkflowDefinition<I> timeout(Duration timeout) {
    return with(options.withTimeout(timeout));
  }

  @Override
  public WorkflowDefinition<I> priority(int priority) {
    return change(o -> o.priority = priority);
  }

  @Override
  public WorkflowDefinition<I> retention(Retention retention) {
    return with(options.withRetention(retention));
  }

  @Override
  public WorkflowDefinition<I> validate(Consumer<? super I> check) {
    Consumer<I> both = validator.andThen(Checks.present("validator", check));
    return new Definition<>(id, inputType, options, both, keyFunction);
  }

  @Override
  public WorkflowDefinition<I> concurrency(int max) {
    return with(options.withConcurrency(max));
  }

  @Override
  public WorkflowDefinition<I> globalConcurrency(int max) {
    return change(o -> o.globalConcurrency = Checks.atLeast("globalConcurrency", max, 1));
  }

  @Override
  public WorkflowDefinition<I> rateLimit(int max, Duration per) {
    return change(o -> o.rate = rate("rateLimit", max, per));
  }

  @Override
  public WorkflowDefinition<I> key(Function<? super I, String> key) {
    return new Definition<>(id, inputType, options, validator, Checks.present("key function", key));
  }

  @Override
  public WorkflowDefinition<I> concurrencyPerKey(int max) {
    return change(o -> o.concurrencyPerKey = Checks.atLeast("concurrencyPerKey", max, 1));
  }

  @Override
  public WorkflowDefinition<I> rateLimitPerKey(int max, Duration per) {
    return change(o -> o.ratePerKey = rate("rateLimitPerKey", max, per));
  }

  private static WorkflowConfig.Rate rate(String option, int max, Duration per) {
    return new WorkflowConfig.Rate(
        Checks.atLeast(option + "'s max", max, 1),
        Checks.positiveMillis(option + "'s period", per));
  }

  @Override
  public WorkflowDefinition<I> debounce(Duration quiet, Duration atMost) {
    long quietMillis = Checks.positiveMillis("debounce's quiet time", quiet);
    long mostMillis = Checks.positiveMillis("debounce's atMost", atMost);
    if (mostMillis < quietMillis) {
      throw new IllegalArgumentException(
          "The debounce's atMost (" + atMost + ") is shorter than its quiet time (" + quiet + ")");
    }
    return change(o -> o.debounce = new WorkflowConfig.Debounce(quietMillis, mostMillis));
  }

  @Override
  public DigestDefinition<I> digest(Duration window, int maxItems) {
    if (options.debounce != null) {
      throw new IllegalArgumentException(
          "Workflow " + Words.quote(id) + " can have a debounce or a digest, but not both");
    }
    if (options.partitions > 1 && keyFunction == null) {
      throw notWithPartitions(
          "a digest with no key, which gathers all inputs in one place", "Give it a key function");
    }
    WorkflowOptions.Gathering gathering =
        new WorkflowOptions.Gathering(
            Checks.positiveMillis("digest's window", window),
            Checks.atLeast("digest's maxItems", maxItems, 1));
    return new Digesting<>(change(o -> o.digest = gathering));
  }

  @Override
  public WorkflowDefinition<I> partitions(int count) {
    if (Checks.atLeast("partitions", count, 1) > Partitions.MOST) {
      throw new IllegalArgumentException(
          "A workflow has at most " + Partitions.MOST + " partitions, not " + count);
    }
    return change(o -> o.partitions = count);
  }

  @Override
  public WorkflowDefinition<I> version(int version) {
    return change(o -> o.version = Checks.atLeast("version", version, 1));
  }

  @Override
  public WorkflowDefinition<I> schedule(Schedule schedule, I input) {
    List<WorkflowOptions.Declared> all = new ArrayList<>(options.schedules);
    all.add(new WorkflowOptions.Declared(ScheduleSpec.from(schedule), input));
    return change(o -> o.schedules = List.copyOf(all));
  }

  @Override
  public <O> Workflow<I, O> handler(Class<O> output, Handler<I, O> handler) {
    return handled(Types.of(output), handler);
  }

  @Override
  public <O> Workflow<I, O> handler(TypeRef<O> output, Handler<I, O> handler) {
    return handled(Types.of(output), handler);
  }

  @Override
  public Workflow<I, Void> handler(VoidHandler<I> handler) {
    return handled(Void.class, returningNull(handler));
  }

  @Override
  public <O> Workflow<I, O> remote(Class<O> output) {
    return new WorkflowSpec<>(this, Types.of(output), null);
  }

  @Override
  public <O> Workflow<I, O> remote(TypeRef<O> output) {
    return new WorkflowSpec<>(this, Types.of(output), null);
  }

  @Override
  public Workflow<I, Void> remote() {
    return remote(Void.class);
  }

  private <O> Workflow<I, O> handled(Type output, Handler<?, O> handler) {
    return new WorkflowSpec<>(this, output, Checks.present("handler", handler));
  }

  @SuppressWarnings("NullAway") // the only value of Void
  private static <T> Handler<T, Void> returningNull(VoidHandler<T> handler) {
    Checks.present("handler", handler);
    return (ctx, input) -> {
      handler.run(ctx, input);
      return null;
    };
  }

  private Definition<I> change(Consumer<WorkflowOptions> change) {
    return with(options.changed(change));
  }

  private Definition<I> with(WorkflowOptions changed) {
    if (changed.partitions > 1 && changed.globalConcurrency != WorkflowConfig.UNLIMITED) {
      throw notWithPartitions(
          "globalConcurrency, which counts all runs in one place",
          "Use concurrency or concurrencyPerKey");
    }
    if (changed.partitions > 1 && changed.rate != null) {
      throw notWithPartitions(
          "rateLimit, which counts all starts in one place", "Use rateLimitPerKey");
    }
    return new Definition<>(id, inputType, changed, validator, keyFunction);
  }

  private IllegalArgumentException notWithPartitions(String option, String wayOut) {
    return new IllegalArgumentException(
        "Workflow %s cannot have both partitions and %s. %s, or leave out partitions."
            .formatted(Words.quote(id), option, wayOut));
  }

  private record Digesting<I>(Definition<I> definition) implements DigestDefinition<I> {
    @Override
    public <O> Workflow<I, O> handler(Class<O> output, Handler<List<I>, O> handler) {
      return definition.handled(Types.of(output), handler);
    }

    @Override
    public <O> Workflow<I, O> handler(TypeRef<O> output, Handler<List<I>, O> handler) {
      return definition.handled(Types.of(output), handler);
    }

    @Override
    public Workflow<I, Void> handler(VoidHandler<List<I>> handler) {
      return definition.handled(Void.class, returningNull(handler));
    }

    @Override
    public <O> Workflow<I, O> remote(Class<O> output) {
      return definition.remote(output);
    }

    @Override
    public <O> Workflow<I, O> remote(TypeRef<O> output) {
      return definition.remote(output);
    }

    @Override
    public Workflow<I, Void> remote() {
      return definition.remote();
    }
  }
}
