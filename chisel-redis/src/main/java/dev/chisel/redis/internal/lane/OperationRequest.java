package dev.chisel.redis.internal.lane;

import dev.chisel.StoreException;
import dev.chisel.redis.internal.script.Operation;
import dev.chisel.redis.internal.script.Packer;
import dev.chisel.redis.internal.script.Value;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One operation on its way to Redis. */
public final class OperationRequest<T extends @Nullable Object> {
  static final String OUT_OF_MEMORY = "OUT_OF_MEMORY";

  private static final int USUAL_MICROS = 20;
  private static final int BYTES_BESIDE_PAYLOADS = 128;

  final Operation operation;
  final CompletableFuture<T> future = new CompletableFuture<>();
  final long createdAt = System.nanoTime();
  int micros = USUAL_MICROS;
  long bytes = BYTES_BESIDE_PAYLOADS;

  /** Whether it is a worker's, and so waits for Redis as long as it takes. */
  boolean isWork;

  /** Whether it has the shape that {@code plain.lua} takes. */
  boolean isPlain;

  /** Whether it may be applied more than once, and after later requests. */
  boolean standsAlone;

  /** Whether an attempt outside its lane's numbered calls may have applied it. */
  boolean mayHaveRun;

  /** Told of each attempt that finds the slot being moved. */
  Runnable onSlotMoving = () -> {};

  private final Function<Value, T> parse;
  private final Supplier<List<?>> supplier;
  private @Nullable List<?> arguments;

  private OperationRequest(
      Operation operation, Function<Value, T> parse, Supplier<List<?>> supplier) {
    this.operation = operation;
    this.parse = parse;
    this.supplier = supplier;
  }

  /** A request whose arguments are of the types that {@link Packer#add} takes. */
  public static <T extends @Nullable Object> OperationRequest<T> of(
      Operation operation, Function<Value, T> parse, @Nullable Object... arguments) {
    return new OperationRequest<>(operation, parse, () -> Arrays.asList(arguments));
  }

  /** A request whose reply says nothing. */
  public static OperationRequest<Void> silent(Operation operation, @Nullable Object... arguments) {
    return of(operation, reply -> null, arguments);
  }

  /** A request whose arguments are worked out once, when its batch is built. */
  public static <T> OperationRequest<T> late(
      Operation operation, Function<Value, T> parse, Supplier<List<?>> arguments) {
    return new OperationRequest<>(operation, parse, arguments);
  }

  /** Says roughly how much Redis CPU it takes and how large its payloads are, to size batches. */
  public OperationRequest<T> costing(int micros, long payloadBytes) {
    this.micros = micros;
    this.bytes = BYTES_BESIDE_PAYLOADS + payloadBytes;
    return this;
  }

  public OperationRequest<T> plainIf(boolean plain) {
    isPlain = plain;
    return this;
  }

  public OperationRequest<T> standingAloneIf(boolean alone) {
    standsAlone = alone;
    return this;
  }

  void fail(CallFailure why, boolean mayHave) {
    future.completeExceptionally(why.toException(mayHave || mayHaveRun));
  }

  void packInto(Packer packer) {
    if (future.isDone()) {
      packer.add(Operation.SKIP.number()).add(0);
      return;
    }
    if (arguments == null) {
      arguments = supplier.get();
    }
    packer.add(operation.number()).add(arguments.size());
    for (Object argument : arguments) {
      packer.add(argument);
    }
  }

  void answer(Value reply, String address) {
    if (operation.mayGrow() && reply.isText(OUT_OF_MEMORY)) {
      String message =
          "Redis at "
              + address
              + " is out of memory, so nothing was stored. Runs in flight go on, and retention"
              + " frees memory. Raise maxmemory, or keep fewer runs";
      future.completeExceptionally(
          new StoreException(message, /* mayHaveSucceeded= */ false, /* cause= */ null));
      return;
    }
    try {
      future.complete(parse.apply(reply));
    } catch (RuntimeException | OutOfMemoryError e) {
      String message = "Cannot read the reply of Redis at " + address + " to " + operation.module();
      future.completeExceptionally(new StoreException(message + ": " + e, true, e));
    }
  }
}
