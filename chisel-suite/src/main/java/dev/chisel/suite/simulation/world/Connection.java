package dev.chisel.suite.simulation.world;

import dev.chisel.StoreException;
import dev.chisel.internal.store.StoreListener;
import dev.chisel.internal.store.StoreProvider;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.suite.simulation.ledger.Fact.Announced;
import dev.chisel.suite.simulation.ledger.RunStory;
import dev.chisel.suite.simulation.time.Jvm;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;

/**
 * One process's way to the store. Calls and replies take time and keep their order, notifications
 * get lost, and the way can be cut. It follows {@link StoreSession}: a worker's calls outlast an
 * outage, and the others fail, having taken effect or not.
 */
final class Connection implements StoreProvider {
  private static final long GIVES_UP_AFTER = 1500;

  private final World world;
  private final Jvm jvm;
  private final Runnable afterReply;
  private final Queue<Runnable> requests = new ArrayDeque<>();
  private final Queue<Runnable> replies = new ArrayDeque<>();
  private final List<CompletableFuture<Object>> unanswered = new ArrayList<>();
  private StoreListener engine;
  private long cutUntil;
  private boolean closed;

  Connection(World world, Jvm jvm, Runnable afterReply) {
    this.world = world;
    this.jvm = jvm;
    this.afterReply = afterReply;
  }

  void cutFor(long millis) {
    cutUntil = Math.max(cutUntil, world.scheduler.now() + millis);
    world.scheduler.after(millis + 1, jvm, engine::onResync);
  }

  private long outageLeft() {
    return Math.max(0, cutUntil - world.scheduler.now());
  }

  @Override
  public StoreSession open(StoreListener listener) {
    engine = listener;
    return remote(
        StoreSession.class,
        world.backend.provider().open(proxy(StoreListener.class, this::notify)));
  }

  private Object notify(Object proxy, Method method, Object[] arguments) {
    if (!method.getName().equals("onCall") && outageLeft() == 0 && !world.dice.percent(2)) {
      Optional<RunStory> ended =
          method.getName().equals("onEnded")
              ? world.ledger.run((String) arguments[0])
              : Optional.empty();
      world.scheduler.after(
          latency(),
          jvm,
          () -> {
            ended.ifPresent(run -> world.ledger.add(new Announced(world.ledger.now(), run, jvm)));
            invoke(method, engine, arguments);
          });
    }
    return null;
  }

  private <T> T remote(Class<T> part, Object target) {
    Map<Method, Object> parts = new HashMap<>();
    return proxy(
        part,
        (proxy, method, arguments) -> {
          Class<?> result = method.getReturnType();
          if (result == CompletableFuture.class) {
            return send(method, target, arguments);
          }
          if (result.isInterface()) {
            return parts.computeIfAbsent(
                method, absent -> remote(result, invoke(method, target, arguments)));
          }
          if (method.getName().equals("close")) {
            close();
          }
          return invoke(method, target, arguments);
        });
  }

  private void close() {
    closed = true;
    List.copyOf(unanswered).forEach(call -> fail(call, "The session is closed"));
  }

  private CompletableFuture<Object> send(Method method, Object target, Object[] arguments) {
    CompletableFuture<Object> call = new CompletableFuture<>();
    if (closed) {
      fail(call, "The session is closed");
    } else if (!jvm.isDead()) {
      unanswered.add(call);
      Runnable request = () -> execute(method, target, arguments, call);
      if (outageLeft() > GIVES_UP_AFTER && method.getDeclaringClass() != WorkCommands.class) {
        world.scheduler.after(GIVES_UP_AFTER, jvm, () -> fail(call, "The store is away"));
        if (world.dice.percent(30)) {
          travel(requests, request, world.outside);
        }
      } else {
        travel(requests, request, world.outside);
      }
    }
    return call;
  }

  private void execute(
      Method method, Object target, Object[] arguments, CompletableFuture<Object> call) {
    if (jvm.isDead() && world.dice.percent(50)) {
      // It never left the process, and so neither did any that came after it.
      requests.clear();
    } else if (!closed) {
      Object answer = ((CompletableFuture<?>) invoke(method, target, arguments)).join();
      world.tap.onAnswer(jvm, method, arguments, answer);
      travel(
          replies,
          () -> {
            unanswered.removeIf(each -> each == call);
            call.complete(answer);
            afterReply.run();
          },
          jvm);
    }
  }

  private void travel(Queue<Runnable> wire, Runnable message, Jvm receiver) {
    wire.add(message);
    world.scheduler.after(
        outageLeft() + latency(),
        receiver,
        () -> Optional.ofNullable(wire.poll()).ifPresent(Runnable::run));
  }

  private long latency() {
    return world.dice.percent(1) ? world.dice.between(10, 80) : world.dice.between(0, 2);
  }

  private void fail(CompletableFuture<Object> call, String why) {
    unanswered.removeIf(each -> each == call);
    call.completeExceptionally(
        new StoreException(why, /* mayHaveSucceeded= */ true, /* cause= */ null));
  }

  private static <T> T proxy(Class<T> type, java.lang.reflect.InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }

  private static Object invoke(Method method, Object target, Object[] arguments) {
    try {
      return method.invoke(target, arguments);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(method.getName() + " threw " + e.getCause(), e);
    }
  }
}
