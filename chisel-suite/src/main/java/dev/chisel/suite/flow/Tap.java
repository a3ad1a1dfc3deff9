package dev.chisel.suite.flow;

import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.WorkCommands;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Passes a session's calls about runs through a test's own code. */
record Tap(Object target, Around around) implements InvocationHandler {
  private static final Set<Class<?>> TAPPED =
      Set.of(RunCommands.class, WorkCommands.class, RunReads.class);

  static StoreSession on(StoreSession session, Around around) {
    return new Tap(session, around).as(StoreSession.class);
  }

  @Override
  @SuppressWarnings("unchecked") // every tapped method returns a future, which is only passed on
  public Object invoke(Object proxy, Method method, Object[] arguments) {
    if (TAPPED.contains(method.getDeclaringClass())) {
      return around.call(
          method.getName(),
          Arrays.asList(arguments),
          () -> (CompletableFuture<Object>) forward(method, arguments));
    }
    Object result = forward(method, arguments);
    Class<?> type = method.getReturnType();
    return TAPPED.contains(type) ? new Tap(result, around).as(type) : result;
  }

  private Object forward(Method method, Object[] arguments) {
    try {
      return method.invoke(target, arguments);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("A store's methods never throw", e);
    }
  }

  private <T> T as(Class<T> type) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, this));
  }

  interface Around {
    CompletableFuture<Object> call(
        String name, List<Object> arguments, Supplier<CompletableFuture<Object>> proceed);
  }
}
