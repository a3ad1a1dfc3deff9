package dev.chisel.redis.internal.script;

import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Options.options;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.redis.internal.connection.Deployment;
import dev.chisel.redis.internal.connection.Transport;
import dev.chisel.redis.internal.format.Configs;
import dev.chisel.redis.internal.format.NewRuns;
import dev.chisel.redis.internal.format.Writes;
import dev.chisel.suite.contract.Draft;
import dev.chisel.suite.contract.Options;
import dev.chisel.testbed.RedisServer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Holds {@code plain.lua} to the modules. Random calls go to two prefixes, and only on one are they
 * offered to the short cut. Both must answer, announce and store the same. {@code
 * -Dchisel.plain.seeds=500} goes further.
 */
class PlainCallTest {
  @AutoClose private static final RedisServer SERVER = RedisServer.with();
  @AutoClose private static final Transport TRANSPORT = Deployment.of(SERVER.url()).open(null);

  private static final int CALLS = 250;
  private static final List<String> LISTENERS = List.of("aaaaaaaa", "bbbbbbbb", "cccccccc");

  private final Map<String, String> tokens = new LinkedHashMap<>();
  private Random dice;
  private long now = 1_800_000_000_000L;
  private int names;

  static LongStream seeds() {
    return LongStream.rangeClosed(1, Long.getLong("chisel.plain.seeds", 10));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theShortCutAnswersAnnouncesAndStoresWhatTheModulesDo(long seed) {
    dice = new Random(seed);
    try (ScriptedScope offered = new ScriptedScope(SERVER, TRANSPORT, "offered" + seed, LISTENERS);
        ScriptedScope general = new ScriptedScope(SERVER, TRANSPORT, "general" + seed, LISTENERS)) {
      int taken = 0;
      for (int number = 1; number <= CALLS; number++) {
        now += oneIn(3) ? 0 : oneIn(40) ? 700 : oneIn(200) ? 60_000 : dice.nextInt(4);
        boolean isPlain = number % 25 != 1 && !oneIn(seed % 2 == 0 ? 12 : 40);
        List<List<?>> call =
            isPlain ? plainCall(number) : List.of(number % 25 == 1 ? define() : unusual(number));

        ScriptedScope.Answer answer = offered.send(number, now, call, isPlain);
        ScriptedScope.Answer expected = general.send(number, now, call, false);

        String where = "call " + number + ": " + ScriptedScope.show(call);
        assertThat(ScriptedScope.show(answer.replies()))
            .as(where)
            .isEqualTo(ScriptedScope.show(expected.replies()));
        assertThat(offered.heard()).as(where).isEqualTo(general.heard());
        assertThat(offered.dump()).as(where).isEqualTo(general.dump());
        if (answer.wasPlain() && call.stream().anyMatch(each -> each.get(0) == Operation.FINISH)) {
          assertThat(ScriptedScope.show(offered.send(number, now, call, true).replies()))
              .as("sent again, " + where)
              .isEqualTo(ScriptedScope.show(general.send(number, now, call, false).replies()));
        }
        taken += answer.wasPlain() ? 1 : 0;
        noteClaims(call, answer.replies());
      }
      assertThat(taken).as("calls that took the short cut").isGreaterThan(CALLS / 20);
    }
  }

  private List<List<?>> plainCall(int number) {
    List<List<?>> call = new ArrayList<>();
    for (String id : List.copyOf(tokens.keySet())) {
      String token = oneIn(100) ? "stale" : tokens.get(id);
      if (oneIn(3)) {
        call.add(Arrays.asList(Operation.WRITE, id, token, entry(), true, null));
        if (!oneIn(30)) {
          continue;
        }
      }
      if (oneIn(2)) {
        byte[] entries = oneIn(4) ? entry() : new byte[0];
        call.add(
            Arrays.asList(
                Operation.FINISH,
                id,
                token,
                entries,
                false,
                null,
                "COMPLETED",
                value(1024),
                false));
        tokens.remove(id);
      }
    }
    for (int triggers = dice.nextInt(3); triggers > 0; triggers--) {
      call.add(trigger(Stream.generate(this::plainRun).limit(1 + dice.nextInt(2)).toList()));
    }
    if (call.isEmpty() || !oneIn(4)) {
      call.add(poll(number));
    }
    return call;
  }

  private Draft plainRun() {
    Draft draft = run(oneIn(60) ? anyName() : "r" + ++names).input(value(2048));
    if (oneIn(4)) {
      draft.ownId();
    }
    if (oneIn(2)) {
      draft.version(oneIn(100) ? 2 : 1);
    }
    return oneIn(8) ? draft.priority(oneIn(4) ? dice.nextInt(3) - 1 : 0) : draft;
  }

  private List<?> poll(int number) {
    return Arrays.asList(
        Operation.POLL,
        "t" + number,
        oneIn(10) ? 1 : 2,
        dice.nextInt(12),
        oneIn(5) ? 300 : 500,
        !oneIn(4),
        oneIn(5) ? null : LISTENERS.get(dice.nextInt(LISTENERS.size())));
  }

  /** Leaves states that the short cut must either respect or decline. */
  private List<?> unusual(int number) {
    Draft draft = run("r" + ++names);
    String id = tokens.isEmpty() ? anyName() : tokens.keySet().iterator().next();
    String token = tokens.getOrDefault(id, "stale");
    return switch (dice.nextInt(12)) {
      case 0 -> trigger(List.of(draft.key("k" + dice.nextInt(2))));
      case 1 -> trigger(List.of(draft.tags("x")));
      case 2 -> trigger(List.of(draft.delay(1 + dice.nextInt(30))));
      case 3 -> trigger(List.of(draft.expireAfter(1 + dice.nextInt(30))));
      case 4 -> trigger(List.of(draft.deduplicate("d", 1 + dice.nextInt(30))));
      case 5 -> Arrays.asList(Operation.CANCEL, anyName(), null);
      case 6 -> List.of(Operation.WATCH_END, anyName(), 0);
      case 7 -> List.of(Operation.PAUSE, oneIn(6));
      case 8 ->
          Arrays.asList(
              Operation.SUSPEND,
              id,
              token,
              entry(),
              true,
              null,
              Map.of("kind", "TIMER", "wakeAt", now + dice.nextInt(20), "label", ""),
              0,
              false);
      case 9 ->
          Arrays.asList(
              Operation.FINISH, id, token, entry(), false, null, "FAILED", value(1024), oneIn(2));
      case 10 ->
          List.of(Operation.WRITE, id, token, entry(), false, Map.of("log", List.of("line")));
      default ->
          List.of(
              Operation.SAVE_SCHEDULE,
              "s" + number % 2,
              0,
              now + 100 + dice.nextInt(3000),
              "spec",
              false,
              false,
              List.of(),
              List.of(),
              List.of());
    };
  }

  private List<?> define() {
    Options options =
        options()
            .stamp("s" + dice.nextInt(2))
            .keepAll(oneIn(3) ? 400 : 100_000, oneIn(3) ? 1000 : dice.nextInt(25));
    switch (dice.nextInt(20)) {
      case 0 -> options.globalConcurrency(5);
      case 1 -> options.rate(10, 20);
      case 2 -> options.priority(1);
      case 3 -> options.version(2);
      case 4 -> options.concurrencyPerKey(1);
      default -> {}
    }
    WorkflowConfig config = options.of("orders");
    return List.of(Operation.DEFINE, Configs.pack(config), "description", oneIn(4));
  }

  private static List<?> trigger(List<Draft> drafts) {
    List<NewRun> runs = drafts.stream().map(draft -> draft.in(Ids.scope("orders"))).toList();
    return List.of(
        Operation.TRIGGER, NewRuns.ids(runs), NewRuns.bodies(runs), NewRuns.options(runs));
  }

  private void noteClaims(List<List<?>> call, List<?> replies) {
    List<?> last = call.get(call.size() - 1);
    if (last.get(0) == Operation.POLL) {
      Value claims = new Value(replies).at(call.size() - 1).at(4);
      for (int i = 0; i < claims.size(); i += 3) {
        tokens.put(claims.at(i).text(), (String) last.get(1));
      }
    }
  }

  private String anyName() {
    return "r" + (names - dice.nextInt(10));
  }

  private byte[] entry() {
    return Writes.entries(List.of(new Entry("c:" + dice.nextInt(3), value(3900))));
  }

  /** Is now and then about as long as a limit. */
  private byte[] value(int limit) {
    return "v"
        .repeat(oneIn(60) ? limit - 20 + dice.nextInt(40) : 1 + dice.nextInt(9))
        .getBytes(UTF_8);
  }

  private boolean oneIn(int count) {
    return dice.nextInt(count) == 0;
  }
}
