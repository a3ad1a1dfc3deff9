package dev.chisel.redis.internal.lane;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.redis.internal.connection.ScriptCall;
import dev.chisel.redis.internal.script.Operation;
import dev.chisel.redis.internal.script.StoreScript;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** What goes into a lane's next call. */
class NextCallTest {
  /** With waitForReplicas, a second attempt has the envelope of the first. */
  @Test
  void anAttemptThatIsNotOfferedToTheShortCutDoesNotAskForIt() {
    Batch batch = new Batch(1);
    batch.add(work(Operation.FINISH));
    List<Integer> argumentCounts = new ArrayList<>();
    Function<List<byte[]>, ScriptCall> callOf =
        arguments -> {
          argumentCounts.add(arguments.size());
          return ScriptCall.write(StoreScript.SCRIPT, List.of(new byte[1]), arguments);
        };

    batch.call(new byte[1], /* plain= */ true, callOf);
    batch.call(new byte[1], /* plain= */ false, callOf);

    assertThat(argumentCounts).containsExactly(3, 2);
  }

  @Test
  void aPollDoesNotOvertakeTheEndsThatFreedItsSlots() {
    Backlog backlog = new Backlog();
    for (int i = 0; i < 100; i++) {
      backlog.add(work(Operation.FINISH).costing(20, 50_000));
    }
    backlog.add(work(Operation.POLL));

    List<Operation> sent = new ArrayList<>();
    for (int number = 1; backlog.size() > 0; number++) {
      backlog.take(number, /* mayMix= */ true).requests.forEach(each -> sent.add(each.operation));
    }

    assertThat(sent.indexOf(Operation.POLL)).isEqualTo(100);
  }

  private static OperationRequest<Void> work(Operation operation) {
    OperationRequest<Void> request = OperationRequest.silent(operation);
    request.isWork = true;
    return request;
  }
}
