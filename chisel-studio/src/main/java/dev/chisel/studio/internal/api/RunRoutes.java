package dev.chisel.studio.internal.api;

import static dev.chisel.studio.internal.http.Problem.quote;

import dev.chisel.Engine;
import dev.chisel.Payload;
import dev.chisel.Run;
import dev.chisel.Signal;
import dev.chisel.StepRecord;
import dev.chisel.studio.Redactor;
import dev.chisel.studio.internal.http.Call;
import dev.chisel.studio.internal.http.JsonObject;
import dev.chisel.studio.internal.http.Problem;
import dev.chisel.studio.internal.http.Problem.Code;
import dev.chisel.studio.internal.http.Query;
import dev.chisel.studio.internal.http.Reply;
import dev.chisel.studio.internal.http.Route;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;

/** Reads and steers one run. */
record RunRoutes(Engine engine, Redactor redactor) {
  private static final String PATH = "/api/runs/{runId}";

  List<Route> routes() {
    return List.of(
        Route.get(PATH, this::read).taking("include", "payloads"),
        Route.get(PATH + "/steps", this::steps).taking("offset", "limit", "payloads"),
        Route.get(PATH + "/steps/{name}", this::step).taking("payloads"),
        Route.post(
            PATH + "/cancel", call -> change(call, engine::cancelRun, "it cannot be cancelled")),
        Route.post(
            PATH + "/retry",
            call -> change(call, engine::retryRun, "it cannot be retried; only a failed run can")),
        Route.post(PATH + "/write-off", this::writeOff).taking("compensation"),
        Route.post(PATH + "/rerun", this::rerun).taking("fromStep"),
        Route.post(PATH + "/signals/{name}", this::signal).withBody(),
        Route.delete(
            PATH,
            call -> change(call, engine::deleteRun, "it cannot be deleted until it has ended")));
  }

  /** Run ids are in lower case and have no spaces, however they were pasted. */
  static String tidyId(String runId) {
    return runId.strip().toLowerCase(Locale.ROOT);
  }

  private static String idIn(Call call) {
    return tidyId(call.variable("runId"));
  }

  private Run find(Call call) {
    return engine
        .getRun(idIn(call))
        .orElseThrow(
            () ->
                new Problem(
                    Code.UNKNOWN_RUN,
                    "There is no run " + quote(idIn(call)) + ". Retention may have removed it."));
  }

  private RunJson json(Call call, Run run) {
    return new RunJson(ValueJson.of(call, redactor, run.workflowId()));
  }

  private Reply read(Call call) {
    boolean withSteps = call.query().choice("include", Include.class).isPresent();
    Run run = find(call);
    RunJson json = json(call, run);
    JsonObject reply = json.run(run);
    if (withSteps) {
      reply.put("steps", run.steps().stream().map(json::outline).toList());
    }
    return Reply.ok(reply);
  }

  private Reply steps(Call call) {
    int offset = call.query().integer("offset", 0, Integer.MAX_VALUE).orElse(0);
    int limit = call.query().integer("limit", 1, Integer.MAX_VALUE).orElse(Integer.MAX_VALUE);
    Run run = find(call);
    List<StepRecord> steps = run.steps();
    return Reply.ok(
        JsonObject.items(
                steps.stream().skip(offset).limit(limit).map(json(call, run)::step).toList())
            .put("total", steps.size()));
  }

  private Reply step(Call call) {
    Run run = find(call);
    String name = call.variable("name");
    return run.steps().stream()
        .filter(step -> step.name().equals(name))
        .findFirst()
        .map(step -> Reply.ok(json(call, run).step(step)))
        .orElseThrow(
            () ->
                new Problem(
                    Code.UNKNOWN_STEP, "Run " + run.id() + " has no step " + quote(name) + "."));
  }

  private Reply writeOff(Call call) {
    String name =
        call.query()
            .text("compensation")
            .orElseThrow(() -> Query.invalid("compensation", "is missing."));
    return change(
        call,
        id -> engine.writeOffCompensation(id, name),
        "only a compensation that it owes can be written off, and " + quote(name) + " is none");
  }

  private Reply rerun(Call call) {
    return WorkflowRoutes.triggered(
        call.query()
            .text("fromStep")
            .map(step -> engine.rerun(idIn(call), step))
            .orElseGet(() -> engine.rerun(idIn(call))));
  }

  private Reply signal(Call call) throws IOException {
    Signal<Payload> signal = Signal.of(call.variable("name"), Payload.class);
    Payload value = Payload.of(call.json());
    return change(
        call,
        id ->
            call.idempotencyKey()
                .map(key -> engine.signal(id, signal, value, key))
                .orElseGet(() -> engine.signal(id, signal, value)),
        "it takes no more signals");
  }

  /** The engine answers false both for an unknown run and for one in the wrong state. */
  private Reply change(Call call, Predicate<String> action, String otherwise) {
    if (action.test(idIn(call))) {
      return Reply.ok(JsonObject.of("runId", idIn(call)));
    }
    Run run = find(call);
    String state =
        run.isCancelRequested()
            ? "is being cancelled"
            : switch (run.status()) {
              case COMPLETED -> "has completed";
              case FAILED -> "has failed";
              case CANCELLED -> "was cancelled";
              case QUEUED, RUNNING, WAITING -> "is " + run.status().name().toLowerCase(Locale.ROOT);
            };
    throw new Problem(Code.WRONG_STATE, "Run " + run.id() + " " + state + ", so " + otherwise + ".")
        .with("runStatus", run.status());
  }

  private enum Include {
    STEPS
  }
}
