package dev.chisel.internal.definition;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;

/** Sees through the exceptions that futures, proxies and reflection put around another. */
public final class Wrappers {
  private static final int DEEPEST = 20;

  /** Those of libraries that Chisel does not depend on. */
  private static final Set<String> BY_NAME =
      Set.of(
          "com.google.common.util.concurrent.UncheckedExecutionException",
          "com.google.common.util.concurrent.ExecutionError",
          "reactor.core.Exceptions$ReactiveException");

  private Wrappers() {}

  /** Returns the exception that was wrapped, or the exception itself if it is no wrapper. */
  public static Throwable unwrap(Throwable error) {
    Throwable inner = error;
    for (int depth = 0; depth < DEEPEST && isWrapper(inner) && inner.getCause() != null; depth++) {
      inner = inner.getCause();
    }
    return inner;
  }

  private static boolean isWrapper(Throwable error) {
    return error instanceof CompletionException
        || error instanceof ExecutionException
        || error instanceof UndeclaredThrowableException
        || error instanceof InvocationTargetException
        || BY_NAME.contains(error.getClass().getName());
  }
}
