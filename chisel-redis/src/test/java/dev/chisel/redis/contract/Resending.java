package dev.chisel.redis.contract;

import dev.chisel.internal.store.StoreProvider;
import dev.chisel.redis.internal.connection.ScriptCall;
import dev.chisel.redis.internal.connection.ServerStatus;
import dev.chisel.redis.internal.connection.Transport;
import dev.chisel.suite.Backend;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A transport that shows each call to a test, which decides how often it reaches Redis. */
final class Resending implements Transport {
  /** Sends a call through the real transport. */
  interface Policy {
    CompletableFuture<List<Object>> run(Transport real, ScriptCall call);
  }

  private final Transport real;
  private final Policy policy;

  private Resending(Transport real, Policy policy) {
    this.real = real;
    this.policy = policy;
  }

  /** Returns the backend with the policy applied to every call of every session. */
  static Backend around(RedisBackend backend, Policy policy) {
    return new Backend() {
      @Override
      public StoreProvider provider() {
        return listener -> backend.provider().open(listener, real -> new Resending(real, policy));
      }

      @Override
      public List<String> leftovers() {
        return backend.leftovers();
      }
    };
  }

  @Override
  public CompletableFuture<List<Object>> run(ScriptCall call) {
    return policy.run(real, call);
  }

  @Override
  public CompletableFuture<?> publish(byte[] channel, byte[] message) {
    return real.publish(channel, message);
  }

  @Override
  public Listening subscribe(byte[] channel, Subscriber subscriber) {
    return real.subscribe(channel, subscriber);
  }

  @Override
  public CompletableFuture<ServerStatus> probe() {
    return real.probe();
  }

  @Override
  public String address() {
    return real.address();
  }

  @Override
  public int database() {
    return real.database();
  }

  @Override
  public void close() {
    real.close();
  }
}
