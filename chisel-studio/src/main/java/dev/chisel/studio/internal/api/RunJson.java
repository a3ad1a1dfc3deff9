package dev.chisel.studio.internal.api;

import dev.chisel.Failure;
import dev.chisel.Run;
import dev.chisel.RunSummary;
import dev.chisel.StepRecord;
import dev.chisel.WaitingFor;
import dev.chisel.studio.Redactor.Kind;
import dev.chisel.studio.internal.http.JsonObject;
import java.util.List;
import java.util.function.Function;

/** Runs and steps as the API shows them. */
record RunJson(ValueJson values) {
  static JsonObject summary(RunSummary run) {
    return JsonObject.of("id", run.id())
        .put("workflowId", run.workflowId())
        .put("status", run.status())
        .put("version", run.version())
        .put("priority", run.priority())
        .put("key", run.key())
        .put("tags", run.tags())
        .put("parentRunId", run.parentRunId())
        .put("createdAt", run.createdAt())
        .put("startedAt", run.startedAt())
        .put("finishedAt", run.finishedAt());
  }

  JsonObject run(Run run) {
    return summary(run)
        .put("attempt", run.attempt())
        .put("externalId", run.externalId())
        .put("rerunOf", run.rerunOf())
        .put("scheduleId", run.scheduleId())
        .put("cancelRequested", run.isCancelRequested())
        .put("owedCompensations", run.owedCompensations())
        .put("waitingFor", run.waitingFor().map(RunJson::waitingFor))
        .put(
            "progress",
            run.progress().map(p -> JsonObject.of("done", p.done()).put("total", p.total())))
        .put("stepCount", run.steps().size())
        .put("currentStep", run.currentStep().map(StepRecord::name))
        .put("input", values.payload(Kind.INPUT, null, run.input()))
        .put("result", run.result().flatMap(result -> values.payload(Kind.RESULT, null, result)))
        .put("failure", run.failure().map(values::failure))
        .put("log", each(run.log(), this::logLine));
  }

  JsonObject step(StepRecord step) {
    Kind kind = step.kind() == StepRecord.Kind.SIGNAL ? Kind.SIGNAL : Kind.STEP_RESULT;
    return step(step, values::failure)
        .put("result", step.result().flatMap(result -> values.payload(kind, step.name(), result)));
  }

  /** A step without what makes it large: its result and its stack traces. */
  JsonObject outline(StepRecord step) {
    return step(step, values::briefFailure);
  }

  private static JsonObject step(StepRecord step, Function<Failure, JsonObject> failure) {
    return JsonObject.of("name", step.name())
        .put("kind", step.kind())
        .put("status", step.status())
        .put("attempts", step.attempts())
        .put("startedAt", step.startedAt())
        .put("attemptStartedAt", step.attemptStartedAt())
        .put("finishedAt", step.finishedAt())
        .put("waitsUntil", step.waitsUntil())
        .put("failure", step.failure().map(failure))
        .put("failedAttempts", each(step.failedAttempts(), attempt -> attempt(attempt, failure)))
        .put("signals", step.signals())
        .put("children", each(step.children(), RunJson::child));
  }

  private static JsonObject attempt(
      StepRecord.FailedAttempt attempt, Function<Failure, JsonObject> failure) {
    return JsonObject.of("number", attempt.number())
        .put("startedAt", attempt.startedAt())
        .put("finishedAt", attempt.finishedAt())
        .put("failure", failure.apply(attempt.failure()));
  }

  private static JsonObject child(StepRecord.Child child) {
    return JsonObject.of("runId", child.runId())
        .put("outcome", child.outcome())
        .put("finishedAt", child.finishedAt());
  }

  private static JsonObject waitingFor(WaitingFor reason) {
    return JsonObject.of("kind", reason.kind())
        .put("description", reason.description())
        .put("until", reason.until())
        .put("runIds", reason.runIds());
  }

  private JsonObject logLine(Run.LogLine line) {
    return JsonObject.of("time", line.time())
        .put("level", line.level().name())
        .put("step", line.step())
        .put("message", values.text(line.message()));
  }

  private static <T> List<JsonObject> each(List<T> items, Function<T, JsonObject> json) {
    return items.stream().map(json).toList();
  }
}
