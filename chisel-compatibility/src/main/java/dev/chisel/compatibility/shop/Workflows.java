package dev.chisel.compatibility.shop;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.util.stream.Collectors.joining;

import dev.chisel.Context;
import dev.chisel.FatalException;
import dev.chisel.Retention;
import dev.chisel.Retry;
import dev.chisel.Schedule;
import dev.chisel.Signal;
import dev.chisel.Step;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import dev.chisel.compatibility.shop.Order.Middle;
import dev.chisel.compatibility.shop.Services.Trouble;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The shop's workflows. An order's result lists what each of its durable calls returned. */
public final class Workflows {
  /** As a step in trouble: the handler's own code, ahead of its first durable call. */
  public static final String HANDLER = "handler";

  static final Signal<String> NOTE = Signal.of("note", String.class);

  private final Services services;
  private final Workflow<Order, String> parcel;
  private final List<Workflow<Order, String>> all;

  Workflows(Services services) {
    this.services = services;
    parcel = define("parcel").handler(String.class, this::fulfil);
    Order hourly = new Order("hourly", "", Middle.NOTHING, 0);
    all =
        List.of(
            parcel,
            define("order").handler(String.class, this::fulfil),
            define("paused").handler(String.class, this::fulfil),
            define("locked")
                .key(Order::customer)
                .concurrencyPerKey(1)
                .handler(String.class, this::fulfil),
            define("limited").rateLimit(1, ofHours(1)).handler(String.class, this::fulfil),
            define("brief")
                .retention(Retention.defaults().failed(ofMillis(500), 100))
                .handler(String.class, this::fulfil),
            define("debounced")
                .key(Order::customer)
                .debounce(ofHours(1), ofHours(1))
                .handler(String.class, (ctx, latest) -> latest.name()),
            define("digest")
                .key(Order::customer)
                .digest(ofHours(1), 100)
                .handler(
                    String.class,
                    (ctx, orders) -> orders.stream().map(Order::name).collect(joining(" "))),
            define("scheduled")
                .schedule(Schedule.cron("0 * * * *", ZoneOffset.UTC), hourly)
                .handler(String.class, (ctx, order) -> order.name()));
  }

  Workflow<?, ?>[] all() {
    return all.toArray(Workflow<?, ?>[]::new);
  }

  Workflow<Order, String> named(String id) {
    return all.stream().filter(workflow -> workflow.id().equals(id)).findFirst().orElseThrow();
  }

  private static WorkflowDefinition<Order> define(String id) {
    return defineWorkflow(id, Order.class).concurrency(50).retry(Retry.fixed(2, ofMillis(50)));
  }

  private String fulfil(Context ctx, Order order) {
    if (services.has(order, HANDLER, Trouble.FAILS)) {
      throw new FatalException("The handler has a bug");
    }
    List<String> results = new ArrayList<>();
    ctx.compensate(step(ctx, order, "release"));
    results.add(ctx.step(step(ctx, order, "reserve")));
    ctx.compensate(step(ctx, order, "refund"));
    results.add(ctx.step(step(ctx, order, "charge")));
    results.addAll(middle(ctx, order));
    results.add(ctx.step(step(ctx, order, "ship")));
    return String.join(" ", results);
  }

  private List<String> middle(Context ctx, Order order) {
    Duration wait = ofMillis(order.waitMillis());
    return switch (order.middle()) {
      case NOTHING -> List.of();
      case SLEEP -> {
        ctx.sleep("cool off", wait);
        yield List.of();
      }
      case SIGNALS ->
          List.of(
              ctx.awaitSignal("first", NOTE, ofDays(1)).orElseThrow(),
              ctx.awaitSignal("second", NOTE, ofDays(1)).orElseThrow());
      case SIGNAL_OR_TIMEOUT -> List.of(ctx.awaitSignal("only", NOTE, wait).orElse("silence"));
      case PARALLEL_STEPS ->
          ctx.parallel(List.of(step(ctx, order, "pack"), step(ctx, order, "label")), 2);
      case SLEEPING_CHILDREN -> parcels(ctx, order, Middle.SLEEP);
      case SIGNALLED_CHILDREN -> parcels(ctx, order, Middle.SIGNALS);
    };
  }

  private List<String> parcels(Context ctx, Order order, Middle middle) {
    List<Trigger<String>> triggers =
        Stream.of(order.name() + "-a", order.name() + "-b")
            .map(name -> new Order(name, order.customer(), middle, order.waitMillis()))
            .map(child -> Trigger.of(parcel, child).id(child.name()))
            .toList();
    return ctx.awaitAll(ctx.triggerBatch("parcels", triggers));
  }

  private Step<String> step(Context ctx, Order order, String name) {
    return Step.of(name, String.class, () -> services.call(order, ctx.currentStep()));
  }
}
