package dev.chisel.internal.replay;

import dev.chisel.Interceptor;
import java.util.List;
import java.util.concurrent.Callable;

/** Calls application code inside the engine's interceptors. */
final class Interceptors {
  private Interceptors() {}

  static Callable<Object> around(
      List<Interceptor> interceptors, Callable<Object> code, Wrapper wrapper) {
    Callable<Object> call = code;
    for (int i = interceptors.size() - 1; i >= 0; i--) {
      Interceptor interceptor = interceptors.get(i);
      Callable<Object> next = call;
      call = () -> wrapper.call(interceptor, next);
    }
    return call;
  }

  interface Wrapper {
    Object call(Interceptor interceptor, Callable<Object> next) throws Exception;
  }
}
