package dev.chisel.redis.contract;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.redis.internal.connection.ScriptCall;
import dev.chisel.redis.internal.connection.Transport;
import dev.chisel.redis.internal.connection.TransportException;
import dev.chisel.redis.internal.script.ScriptCommands;
import dev.chisel.suite.contract.Drivers;
import dev.chisel.suite.contract.StoreContract;
import dev.chisel.testbed.RedisServer;
import dev.chisel.testbed.RespConnection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * The whole contract holds when each call is first made with one command refused, in rotation. A
 * call that is refused must have done nothing, so that it can simply be made again.
 */
class RedisRefusedContractTest implements StoreContract {
  @AutoClose static final RedisServer SERVER = RedisServer.with();
  @AutoClose static final RespConnection ADMIN = SERVER.connect();

  /** A refused notice is lost, as the contract allows but its tests of notices do not. */
  private static final List<String> COMMANDS =
      ScriptCommands.all(SERVER).stream().filter(command -> !command.equals("PUBLISH")).toList();

  @RegisterExtension
  static final Drivers DRIVERS =
      new Drivers(
          clock ->
              Resending.around(new RedisBackend(SERVER, clock), RedisRefusedContractTest::inTurn));

  private static CompletableFuture<?> lastCall = completedFuture(null);
  private static int turn;

  /** All sessions share one user, so their calls go one at a time. */
  private static synchronized CompletableFuture<List<Object>> inTurn(
      Transport real, ScriptCall call) {
    String command = COMMANDS.get(turn++ % COMMANDS.size());
    CompletableFuture<List<Object>> reply =
        lastCall
            .handle((value, failure) -> command)
            .thenCompose(refused -> without(refused, real, call));
    lastCall = reply;
    return reply;
  }

  private static CompletableFuture<List<Object>> without(
      String command, Transport real, ScriptCall call) {
    ADMIN.command("ACL", "SETUSER", "default", "-" + command);
    return real.run(call)
        .whenComplete((reply, failure) -> ADMIN.command("ACL", "SETUSER", "default", "+@all"))
        .exceptionallyCompose(
            thrown -> {
              TransportException failure = TransportException.from(thrown);
              boolean isClean = failure.isDenial() || failure.code().equals("CHISELDENIED");
              return isClean && !failure.code().equals("CHISELHALFWAY")
                  ? real.run(call)
                  : CompletableFuture.failedFuture(failure);
            });
  }
}
