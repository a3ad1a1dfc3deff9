package dev.chisel.studio.internal.api;

import dev.chisel.Engine;
import dev.chisel.Page;
import dev.chisel.Payload;
import dev.chisel.RunQuery;
import dev.chisel.RunStatus;
import dev.chisel.RunSummary;
import dev.chisel.Workflow;
import dev.chisel.studio.internal.http.Call;
import dev.chisel.studio.internal.http.JsonObject;
import dev.chisel.studio.internal.http.Query;
import dev.chisel.studio.internal.http.Reply;
import dev.chisel.studio.internal.http.Route;
import java.util.List;
import java.util.Optional;
import java.util.function.ToLongFunction;

/** Lists, counts and changes those of a workflow's runs that match a filter. */
record RunListRoutes(Engine engine) {
  private static final String PATH = WorkflowRoutes.PATH + "/runs";
  private static final int LARGEST_PAGE = 1000;

  List<Route> routes() {
    return List.of(
        filtered(Route.get(PATH, this::list)).taking("cursor"),
        Route.get(PATH + "/find", this::find).taking("id"),
        filtered(Route.get(PATH + "/count", call -> count(call, engine::countRuns))),
        filtered(Route.post(PATH + "/cancel", call -> count(call, engine::cancelRuns))),
        filtered(Route.post(PATH + "/retry", call -> count(call, engine::retryRuns))),
        filtered(Route.post(PATH + "/delete", call -> count(call, engine::deleteRuns))));
  }

  private static Route filtered(Route route) {
    return route.taking(
        "status", "tag", "key", "parent", "owing", "from", "before", "order", "limit");
  }

  private static RunQuery filter(Call call, int largestLimit) {
    Query query = call.query();
    return new Options<>(RunQuery.of(WorkflowRoutes.idIn(call)))
        .set(query.choice("status", RunStatus.class), RunQuery::status)
        .set(query.text("tag"), RunQuery::tag)
        .set(query.text("key"), RunQuery::key)
        .set(query.text("parent").map(RunRoutes::tidyId), RunQuery::parent)
        .set(query.choice("owing", Owing.class), (q, owing) -> q.owingCompensations())
        .set(query.time("from"), RunQuery::createdFrom)
        .set(query.time("before"), RunQuery::createdBefore)
        .set(
            query.choice("order", Order.class),
            (q, order) -> order == Order.OLDEST ? q.oldestFirst() : q)
        .set(query.integer("limit", 1, largestLimit), RunQuery::limit)
        .set(query.text("cursor"), RunQuery::after)
        .value();
  }

  private Reply list(Call call) {
    Page<RunSummary> page = engine.listRuns(filter(call, LARGEST_PAGE));
    return Reply.ok(summaries(call, page.items()).put("cursor", page.cursor()));
  }

  private Reply find(Call call) {
    String workflowId = WorkflowRoutes.idIn(call);
    String id = call.query().text("id").orElseThrow(() -> Query.invalid("id", "is missing."));
    Workflow<Payload, Void> workflow = Workflow.defineWorkflow(workflowId, Payload.class).remote();
    Optional<? extends RunSummary> run =
        engine
            .getRun(workflow.runId(id))
            .or(() -> engine.getRun(RunRoutes.tidyId(id)))
            .filter(found -> found.workflowId().equals(workflowId));
    return Reply.ok(summaries(call, run.stream().toList()));
  }

  private JsonObject summaries(Call call, List<? extends RunSummary> runs) {
    refuseUnknownWorkflow(call, runs.size());
    return JsonObject.items(runs.stream().map(RunJson::summary).toList());
  }

  private Reply count(Call call, ToLongFunction<RunQuery> action) {
    long count = action.applyAsLong(filter(call, Integer.MAX_VALUE));
    refuseUnknownWorkflow(call, count);
    return Reply.ok(JsonObject.of("count", count));
  }

  /** The engine finds no runs of a mistyped workflow, which would pass for an answer. */
  private void refuseUnknownWorkflow(Call call, long runsFound) {
    if (runsFound == 0) {
      WorkflowRoutes.find(engine, WorkflowRoutes.idIn(call));
    }
  }

  private enum Owing {
    COMPENSATIONS
  }

  private enum Order {
    NEWEST,
    OLDEST
  }
}
