package dev.chisel.compatibility.shop;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static java.util.stream.Collectors.joining;

import dev.chisel.Engine;
import dev.chisel.Failure;
import dev.chisel.Run;
import dev.chisel.RunStateException;
import dev.chisel.Schedule;
import dev.chisel.Store;
import dev.chisel.Trigger;
import dev.chisel.compatibility.shop.Order.Middle;
import dev.chisel.redis.RedisStore;
import dev.chisel.redis.internal.RedisProvider;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/**
 * A worker that is also a client. Each line of its standard input is a label and a command, in
 * words separated by tabs. It prints the label and the answer.
 */
public final class Shop {
  public static final String READY = "shop started";

  private final Engine engine;
  private final Workflows workflows;

  private Shop(Engine engine, Workflows workflows) {
    this.engine = engine;
    this.workflows = workflows;
  }

  /** Takes Redis's URL, the services' directory, its own name, and how far ahead its clock is. */
  public static void main(String[] arguments) throws IOException {
    Workflows workflows = new Workflows(new Services(Path.of(arguments[1]), arguments[2]));
    try (Engine engine =
        Engine.builder(store(arguments[0], Duration.parse(arguments[3])))
            .lease(ofSeconds(10))
            .shutdownGrace(ofSeconds(2))
            .register(workflows.all())
            .build()) {
      engine.start();
      System.out.println(READY);
      Shop shop = new Shop(engine, workflows);
      new BufferedReader(new InputStreamReader(System.in, UTF_8))
          .lines()
          .takeWhile(line -> !line.equals("stop"))
          .map(line -> List.of(line.split("\t", -1)))
          .forEach(
              words ->
                  System.out.println(
                      words.get(0) + shop.answer(words.get(1), words.subList(2, words.size()))));
    }
  }

  /** No API moves a store's clock, and an hour's sleep cannot be waited out. */
  private static Store store(String url, Duration ahead) {
    return ahead.isZero()
        ? RedisStore.of(url)
        : RedisProvider.at(url).withClock(() -> System.currentTimeMillis() + ahead.toMillis());
  }

  private String answer(String command, List<String> words) {
    try {
      return String.valueOf(execute(command, words)).replace('\n', ' ');
    } catch (RunStateException refused) {
      return "refused";
    }
  }

  private Object execute(String command, List<String> words) {
    String subject = words.get(0);
    switch (command) {
      case "pause" -> engine.pause(subject);
      case "resume" -> engine.resume(subject);
      case "schedule" ->
          engine.schedules().put(words.get(1), Schedule.every(ofHours(1)), trigger(words));
      case "pause schedule" -> engine.schedules().pause(subject, words.get(1));
      default -> {
        return ask(command, subject, words);
      }
    }
    return true;
  }

  private Object ask(String command, String subject, List<String> words) {
    return switch (command) {
      case "trigger" -> engine.trigger(trigger(words)).id();
      case "trigger by name" -> engine.trigger(trigger(words).id(words.get(1))).id();
      case "trigger later" -> engine.trigger(trigger(words).delay(ofHours(1))).id();
      case "deduplicate" ->
          engine.trigger(trigger(words).deduplicate(words.get(1), ofDays(1))).id();
      case "id" -> workflows.named(subject).runId(words.get(1));
      case "signal" -> engine.signal(subject, Workflows.NOTE, words.get(1), words.get(1));
      case "cancel" -> engine.cancelRun(subject);
      case "retry" -> engine.retryRun(subject);
      case "rerun" -> engine.rerun(subject).id();
      case "rerun from" -> engine.rerun(subject, words.get(1)).id();
      case "show" -> engine.getRun(subject).map(Shop::show).orElse("");
      case "last scheduled run" -> lastRunOf(subject, words.get(1));
      default -> throw new IllegalArgumentException("Unknown command " + command);
    };
  }

  /** The words are a workflow and the fields of an order. */
  private Trigger<String> trigger(List<String> words) {
    Order order =
        new Order(
            words.get(1), words.get(2), Middle.valueOf(words.get(3)), Long.parseLong(words.get(4)));
    return Trigger.of(workflows.named(words.get(0)), order);
  }

  private String lastRunOf(String workflow, String order) {
    return engine.schedules().list(workflow).stream()
        .filter(schedule -> schedule.input().as(Order.class).name().equals(order))
        .findFirst()
        .orElseThrow()
        .lastRunId()
        .orElse("");
  }

  private static String show(Run run) {
    return String.join(
        "\t",
        run.status().name(),
        run.waitingFor().map(reason -> reason.kind().name()).orElse(""),
        run.result()
            .map(result -> result.as(String.class))
            .or(() -> run.failure().map(Failure::message))
            .orElse(""),
        run.steps().stream().map(step -> step.name() + "=" + step.status()).collect(joining(",")));
  }
}
