package dev.chisel.redis.contract;

import dev.chisel.suite.contract.Drivers;
import dev.chisel.suite.contract.StoreContract;
import dev.chisel.testbed.RedisServer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * The whole contract holds when every call reaches Redis twice, and only its second reply counts.
 */
class RedisResentContractTest implements StoreContract {
  @AutoClose static final RedisServer SERVER = RedisServer.start();

  @RegisterExtension
  static final Drivers DRIVERS =
      new Drivers(
          clock ->
              Resending.around(
                  new RedisBackend(SERVER, clock),
                  (real, call) -> real.run(call).thenCompose(lost -> real.run(call))));
}
