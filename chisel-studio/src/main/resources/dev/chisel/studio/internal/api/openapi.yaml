openapi: 3.1.0
info:
  title: Chisel Studio API
  version: 0.1.0
  license: { name: MIT, identifier: MIT }
  description: |
    Reads and steers every run in a Chisel store.

    - A body is read as JSON whatever its content type, in UTF-8, UTF-16, UTF-32 or the charset that
      it declares. Only a trigger and a signal have one; options are query parameters.
    - An unknown or empty parameter is refused. Names from a fixed list work in any letter case.
    - A slash in an id or a name may be bare. `%2F` is never ambiguous.
    - A field without a value is left out. Fields, and values of enums, may be added.
    - Payloads keep every digit.
servers:
  - { url: .., description: The Studio that serves this file. }
security:
  - {}
  - token: []
paths:
  /api/health:
    get:
      operationId: getHealth
      summary: Ask the store whether it is well
      responses:
        "200": { $ref: "#/components/responses/Health" }
        "503": { $ref: "#/components/responses/Health" }
        default: { $ref: "#/components/responses/Problem" }
  /api/settings:
    get:
      operationId: getSettings
      summary: Learn what this Studio allows
      responses:
        "200": { $ref: "#/components/responses/Settings" }
        default: { $ref: "#/components/responses/Problem" }
  /api/openapi.yaml:
    get:
      operationId: getDescription
      summary: Read this file
      responses:
        "200": { description: This file., content: { application/yaml: {} } }
        default: { $ref: "#/components/responses/Problem" }
  /api/workers:
    get:
      operationId: listWorkers
      summary: List the live workers
      responses:
        "200": { $ref: "#/components/responses/Workers" }
        default: { $ref: "#/components/responses/Problem" }
  /api/events:
    get:
      operationId: streamEvents
      summary: Follow what happens on every worker
      parameters:
        - $ref: "#/components/parameters/eventWorkflowId"
        - $ref: "#/components/parameters/eventRunId"
        - $ref: "#/components/parameters/eventType"
      responses:
        "200": { $ref: "#/components/responses/Events" }
        default: { $ref: "#/components/responses/Problem" }
  /api/workflows:
    get:
      operationId: listWorkflows
      summary: List the workflows, with their counts
      responses:
        "200": { $ref: "#/components/responses/Workflows" }
        default: { $ref: "#/components/responses/Problem" }
  /api/workflows/{workflowId}:
    get:
      operationId: getWorkflow
      summary: Read one workflow
      parameters:
        - $ref: "#/components/parameters/workflowId"
      responses:
        "200": { $ref: "#/components/responses/Workflow" }
        default: { $ref: "#/components/responses/Problem" }
  /api/workflows/{workflowId}/trigger:
    post:
      operationId: trigger
      summary: Create a run whose input is the body
      parameters:
        - $ref: "#/components/parameters/workflowId"
        - $ref: "#/components/parameters/triggerIdempotencyKey"
        - $ref: "#/components/parameters/externalId"
        - $ref: "#/components/parameters/triggerKey"
        - $ref: "#/components/parameters/triggerTags"
        - $ref: "#/components/parameters/priority"
        - $ref: "#/components/parameters/delay"
        - $ref: "#/components/parameters/at"
        - $ref: "#/components/parameters/expireAfter"
      requestBody: { required: true, content: { application/json: { schema: {} } } }
      responses:
        "202": { $ref: "#/components/responses/Triggered" }
        "200": { $ref: "#/components/responses/Triggered" }
        default: { $ref: "#/components/responses/Problem" }
  /api/workflows/{workflowId}/pause:
    post:
      operationId: pauseWorkflow
      summary: Stop workers from taking its runs
      parameters:
        - $ref: "#/components/parameters/workflowId"
      responses:
        "200": { $ref: "#/components/responses/Paused" }
        default: { $ref: "#/components/responses/Problem" }
  /api/workflows/{workflowId}/resume:
    post:
      operationId: resumeWorkflow
      summary: Let workers take its runs again
      parameters:
        - $ref: "#/components/parameters/workflowId"
      responses:
        "200": { $ref: "#/components/responses/Paused" }
        default: { $ref: "#/components/responses/Problem" }
  /api/workflows/{workflowId}/runs:
    get:
      operationId: listRuns
      summary: List a page of the runs that match
      parameters:
        - $ref: "#/components/parameters/workflowId"
        - $ref: "#/components/parameters/status"
        - $ref: "#/components/parameters/tag"
        - $ref: "#/components/parameters/key"
        - $ref: "#/components/parameters/parent"
        - $ref: "#/components/parameters/owing"
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/before"
        - $ref: "#/components/parameters/order"
        - $ref: "#/components/parameters/pageLimit"
        - $ref: "#/components/parameters/cursor"
      responses:
        "200": { $ref: "#/components/responses/Runs" }
        default: { $ref: "#/components/responses/Problem" }
  /api/workflows/{workflowId}/runs/find:
    get:
      operationId: findRun
      summary: Find the run, if any, with a run id or an id of your own
      parameters:
        - $ref: "#/components/parameters/workflowId"
        - $ref: "#/components/parameters/anyId"
      responses:
        "200": { $ref: "#/components/responses/Runs" }
        default: { $ref: "#/components/responses/Problem" }
  /api/workflows/{workflowId}/runs/count:
    get:
      operationId: countRuns
      summary: Count the runs that match
      parameters:
        - $ref: "#/components/parameters/workflowId"
        - $ref: "#/components/parameters/status"
        - $ref: "#/components/parameters/tag"
        - $ref: "#/components/parameters/key"
        - $ref: "#/components/parameters/parent"
        - $ref: "#/components/parameters/owing"
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/before"
        - $ref: "#/components/parameters/order"
        - $ref: "#/components/parameters/limit"
      responses:
        "200": { $ref: "#/components/responses/Count" }
        default: { $ref: "#/components/responses/Problem" }
  /api/workflows/{workflowId}/runs/cancel:
    post:
      operationId: cancelRuns
      summary: Cancel the runs that match and have not ended
      parameters:
        - $ref: "#/components/parameters/workflowId"
        - $ref: "#/components/parameters/status"
        - $ref: "#/components/parameters/tag"
        - $ref: "#/components/parameters/key"
        - $ref: "#/components/parameters/parent"
        - $ref: "#/components/parameters/owing"
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/before"
        - $ref: "#/components/parameters/order"
        - $ref: "#/components/parameters/limit"
      responses:
        "200": { $ref: "#/components/responses/Count" }
        default: { $ref: "#/components/responses/Problem" }
  /api/workflows/{workflowId}/runs/retry:
    post:
      operationId: retryRuns
      summary: Retry the failed runs that match, except compensated ones
      parameters:
        - $ref: "#/components/parameters/workflowId"
        - $ref: "#/components/parameters/status"
        - $ref: "#/components/parameters/tag"
        - $ref: "#/components/parameters/key"
        - $ref: "#/components/parameters/parent"
        - $ref: "#/components/parameters/owing"
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/before"
        - $ref: "#/components/parameters/order"
        - $ref: "#/components/parameters/limit"
      responses:
        "200": { $ref: "#/components/responses/Count" }
        default: { $ref: "#/components/responses/Problem" }
  /api/workflows/{workflowId}/runs/delete:
    post:
      operationId: deleteRuns
      summary: Delete the runs that match and have ended
      parameters:
        - $ref: "#/components/parameters/workflowId"
        - $ref: "#/components/parameters/status"
        - $ref: "#/components/parameters/tag"
        - $ref: "#/components/parameters/key"
        - $ref: "#/components/parameters/parent"
        - $ref: "#/components/parameters/owing"
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/before"
        - $ref: "#/components/parameters/order"
        - $ref: "#/components/parameters/limit"
      responses:
        "200": { $ref: "#/components/responses/Count" }
        default: { $ref: "#/components/responses/Problem" }
  /api/runs/{runId}:
    get:
      operationId: getRun
      summary: Read a run
      parameters:
        - $ref: "#/components/parameters/runId"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/payloads"
      responses:
        "200": { $ref: "#/components/responses/Run" }
        default: { $ref: "#/components/responses/Problem" }
    delete:
      operationId: deleteRun
      summary: Delete a run that has ended
      parameters:
        - $ref: "#/components/parameters/runId"
      responses:
        "200": { $ref: "#/components/responses/RunChanged" }
        default: { $ref: "#/components/responses/Problem" }
  /api/runs/{runId}/steps:
    get:
      operationId: listSteps
      summary: List its durable calls in the order they began
      parameters:
        - $ref: "#/components/parameters/runId"
        - $ref: "#/components/parameters/offset"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/payloads"
      responses:
        "200": { $ref: "#/components/responses/Steps" }
        default: { $ref: "#/components/responses/Problem" }
  /api/runs/{runId}/steps/{name}:
    get:
      operationId: getStep
      summary: Read one durable call
      parameters:
        - $ref: "#/components/parameters/runId"
        - $ref: "#/components/parameters/name"
        - $ref: "#/components/parameters/payloads"
      responses:
        "200": { $ref: "#/components/responses/Step" }
        default: { $ref: "#/components/responses/Problem" }
  /api/runs/{runId}/cancel:
    post:
      operationId: cancelRun
      summary: Cancel a run that has not ended, or undo one that owes compensations
      parameters:
        - $ref: "#/components/parameters/runId"
      responses:
        "200": { $ref: "#/components/responses/RunChanged" }
        default: { $ref: "#/components/responses/Problem" }
  /api/runs/{runId}/retry:
    post:
      operationId: retryRun
      summary: Queue a failed run again, keeping its checkpoints, or pay what an undone run owes
      parameters:
        - $ref: "#/components/parameters/runId"
      responses:
        "200": { $ref: "#/components/responses/RunChanged" }
        default: { $ref: "#/components/responses/Problem" }
  /api/runs/{runId}/write-off:
    post:
      operationId: writeOffCompensation
      summary: Give up on a compensation that a run owes
      parameters:
        - $ref: "#/components/parameters/runId"
        - $ref: "#/components/parameters/compensation"
      responses:
        "200": { $ref: "#/components/responses/RunChanged" }
        default: { $ref: "#/components/responses/Problem" }
  /api/runs/{runId}/rerun:
    post:
      operationId: rerun
      summary: Create a new run from one that has ended
      parameters:
        - $ref: "#/components/parameters/runId"
        - $ref: "#/components/parameters/fromStep"
      responses:
        "202": { $ref: "#/components/responses/Triggered" }
        default: { $ref: "#/components/responses/Problem" }
  /api/runs/{runId}/signals/{name}:
    post:
      operationId: signal
      summary: Send a signal whose value is the body
      parameters:
        - $ref: "#/components/parameters/runId"
        - $ref: "#/components/parameters/name"
        - $ref: "#/components/parameters/signalIdempotencyKey"
      requestBody: { required: true, content: { application/json: { schema: {} } } }
      responses:
        "200": { $ref: "#/components/responses/RunChanged" }
        default: { $ref: "#/components/responses/Problem" }
  /api/schedules:
    get:
      operationId: listSchedules
      summary: List the schedules of all workflows
      parameters:
        - $ref: "#/components/parameters/payloads"
      responses:
        "200": { $ref: "#/components/responses/Schedules" }
        default: { $ref: "#/components/responses/Problem" }
  /api/workflows/{workflowId}/schedules:
    get:
      operationId: listWorkflowSchedules
      summary: List the schedules of one workflow
      parameters:
        - $ref: "#/components/parameters/workflowId"
        - $ref: "#/components/parameters/payloads"
      responses:
        "200": { $ref: "#/components/responses/Schedules" }
        default: { $ref: "#/components/responses/Problem" }
  /api/workflows/{workflowId}/schedules/{scheduleId}:
    delete:
      operationId: removeSchedule
      summary: Remove a schedule; a declared one returns when a worker starts
      parameters:
        - $ref: "#/components/parameters/workflowId"
        - $ref: "#/components/parameters/scheduleId"
      responses:
        "200": { $ref: "#/components/responses/ScheduleChanged" }
        default: { $ref: "#/components/responses/Problem" }
  /api/workflows/{workflowId}/schedules/{scheduleId}/run:
    post:
      operationId: runScheduleNow
      summary: Create a run now, leaving the ticks as they are
      parameters:
        - $ref: "#/components/parameters/workflowId"
        - $ref: "#/components/parameters/scheduleId"
      responses:
        "202": { $ref: "#/components/responses/Triggered" }
        "200": { $ref: "#/components/responses/Triggered" }
        default: { $ref: "#/components/responses/Problem" }
  /api/workflows/{workflowId}/schedules/{scheduleId}/pause:
    post:
      operationId: pauseSchedule
      summary: Stop its ticks
      parameters:
        - $ref: "#/components/parameters/workflowId"
        - $ref: "#/components/parameters/scheduleId"
      responses:
        "200": { $ref: "#/components/responses/ScheduleChanged" }
        default: { $ref: "#/components/responses/Problem" }
  /api/workflows/{workflowId}/schedules/{scheduleId}/resume:
    post:
      operationId: resumeSchedule
      summary: Resume at the next tick from now
      parameters:
        - $ref: "#/components/parameters/workflowId"
        - $ref: "#/components/parameters/scheduleId"
      responses:
        "200": { $ref: "#/components/responses/ScheduleChanged" }
        default: { $ref: "#/components/responses/Problem" }
components:
  securitySchemes:
    token: { type: http, scheme: bearer }
  parameters:
    workflowId: { name: workflowId, in: path, required: true, schema: { type: string } }
    runId: { name: runId, in: path, required: true, schema: { type: string } }
    scheduleId: { name: scheduleId, in: path, required: true, schema: { type: string } }
    name: { name: name, in: path, required: true, schema: { type: string } }
    status:
      name: status
      in: query
      description: Runs in this status.
      schema: { $ref: "#/components/schemas/RunStatus" }
    tag:
      name: tag
      in: query
      description: Runs with this tag.
      schema: { type: string }
    key:
      name: key
      in: query
      description: Runs with this key.
      schema: { type: string }
    parent:
      name: parent
      in: query
      description: Runs that this run started.
      schema: { type: string }
    owing:
      name: owing
      in: query
      description: Runs that have ended owing compensations.
      schema: { type: string, enum: [compensations] }
    compensation:
      name: compensation
      in: query
      required: true
      description: The name of a compensation that the run owes.
      schema: { type: string }
    from:
      name: from
      in: query
      description: Runs triggered at or after this time.
      schema: { type: string, format: date-time }
    before:
      name: before
      in: query
      description: Runs triggered before this time.
      schema: { type: string, format: date-time }
    order:
      name: order
      in: query
      description: Which runs come first.
      schema: { type: string, enum: [newest, oldest], default: newest }
    limit:
      name: limit
      in: query
      description: Stops after this many that match, whether or not they can be changed.
      schema: { type: integer, minimum: 1 }
    pageLimit:
      name: limit
      in: query
      description: The size of the page.
      schema: { type: integer, minimum: 1, maximum: 1000, default: 50 }
    cursor:
      name: cursor
      in: query
      description: The cursor of the page before.
      schema: { type: string }
    offset:
      name: offset
      in: query
      description: How many steps to pass over.
      schema: { type: integer, minimum: 0, default: 0 }
    anyId:
      name: id
      in: query
      required: true
      description: A run id, or the id given at the trigger.
      schema: { type: string }
    include:
      name: include
      in: query
      description: Adds the steps, without their results and stack traces.
      schema: { type: string, enum: [steps] }
    payloads:
      name: payloads
      in: query
      description: Payloads as JSON, as strings of JSON for parsers that round numbers, or left out.
      schema: { type: string, enum: [json, text, none], default: json }
    fromStep:
      name: fromStep
      in: query
      description: Keeps the checkpoints made before this step.
      schema: { type: string }
    externalId:
      name: id
      in: query
      description: An id of your own. While its run is kept, a repeat returns that run.
      schema: { type: string }
    triggerKey:
      name: key
      in: query
      description: The run's key, if the workflow needs one and Studio's engine has not registered it.
      schema: { type: string }
    triggerTags:
      name: tag
      in: query
      description: A tag to find the run by. Repeat it for up to 16.
      schema: { type: array, items: { type: string } }
    priority:
      name: priority
      in: query
      description: A lower number runs first.
      schema: { type: integer }
    delay:
      name: delay
      in: query
      description: How long to wait before starting, such as 30s, 5m, 2h or PT1H30M.
      schema: { type: string }
    at:
      name: at
      in: query
      description: When to start at the earliest. Not together with delay.
      schema: { type: string, format: date-time }
    expireAfter:
      name: expireAfter
      in: query
      description: Cancels the run if it has not started within this duration.
      schema: { type: string }
    triggerIdempotencyKey:
      name: Idempotency-Key
      in: header
      description: For 24 hours a repeat returns the first run, whatever its body.
      schema: { type: string }
    signalIdempotencyKey:
      name: Idempotency-Key
      in: header
      description: A repeat to the same run is accepted and not delivered.
      schema: { type: string }
    eventWorkflowId:
      name: workflowId
      in: query
      description: Events of this workflow.
      schema: { type: string }
    eventRunId:
      name: runId
      in: query
      description: Events of this run.
      schema: { type: string }
    eventType:
      name: type
      in: query
      description: Events of these types.
      schema: { type: array, items: { $ref: "#/components/schemas/EventType" } }
  responses:
    Problem:
      description: A refusal, with its cause.
      content: { application/problem+json: { schema: { $ref: "#/components/schemas/Problem" } } }
    Health:
      description: 200 if the store answers, else 503.
      content: { application/json: { schema: { $ref: "#/components/schemas/Health" } } }
    Settings:
      description: The settings.
      content: { application/json: { schema: { $ref: "#/components/schemas/Settings" } } }
    Workers:
      description: The workers.
      content: { application/json: { schema: { $ref: "#/components/schemas/Workers" } } }
    Workflows:
      description: The workflows, by id.
      content: { application/json: { schema: { $ref: "#/components/schemas/Workflows" } } }
    Workflow:
      description: The workflow.
      content: { application/json: { schema: { $ref: "#/components/schemas/Workflow" } } }
    Triggered:
      description: 202 for a new run, 200 for one that existed.
      content: { application/json: { schema: { $ref: "#/components/schemas/Triggered" } } }
    Paused:
      description: Whether it is now paused.
      content: { application/json: { schema: { $ref: "#/components/schemas/Paused" } } }
    Runs:
      description: The runs, with a cursor if there may be more.
      content: { application/json: { schema: { $ref: "#/components/schemas/Runs" } } }
    Count:
      description: How many were counted or changed.
      content: { application/json: { schema: { $ref: "#/components/schemas/Count" } } }
    Run:
      description: The run.
      content: { application/json: { schema: { $ref: "#/components/schemas/Run" } } }
    RunChanged:
      description: The change is stored.
      content: { application/json: { schema: { $ref: "#/components/schemas/RunChanged" } } }
    Steps:
      description: The steps asked for, and how many there are.
      content: { application/json: { schema: { $ref: "#/components/schemas/Steps" } } }
    Step:
      description: The step.
      content: { application/json: { schema: { $ref: "#/components/schemas/Step" } } }
    Schedules:
      description: The schedules.
      content: { application/json: { schema: { $ref: "#/components/schemas/Schedules" } } }
    ScheduleChanged:
      description: The change is stored.
      content: { application/json: { schema: { $ref: "#/components/schemas/ScheduleChanged" } } }
    Events:
      description: Server-Sent Events, each with one Event as its data. Missed ones are not replayed.
      content: { text/event-stream: { schema: { $ref: "#/components/schemas/Event" } } }
  schemas:
    RunStatus: { type: string, enum: [QUEUED, RUNNING, WAITING, COMPLETED, FAILED, CANCELLED] }
    EventType:
      type: string
      enum:
        [WorkflowStarted, WorkflowCompleted, WorkflowRetrying, WorkflowFailed, WorkflowCancelled,
         StepStarted, StepCompleted, StepRetrying, StepFailed, WorkflowRecovered, LeaseLost]
    Payload: { description: "Any JSON value, or its text with payloads=text." }
    Problem:
      type: object
      required: [title, status, code, detail]
      properties:
        title: { type: string }
        status: { type: integer }
        code:
          type: string
          enum:
            [malformed_json, invalid_request, unauthorized, forbidden, read_only, foreign_host,
             foreign_origin, unknown_route, unknown_workflow, unknown_run, unknown_step,
             unknown_schedule, wrong_method, wrong_state, body_too_large, unsupported_encoding,
             invalid_input, internal_error, store_unavailable, unavailable]
        detail: { type: string }
        line: { type: integer, description: "Where the JSON is malformed, from 1." }
        column: { type: integer }
        field: { type: string, description: "The field of the input at fault." }
        parameter: { type: string, description: "The query parameter at fault." }
        runStatus: { $ref: "#/components/schemas/RunStatus" }
        mayHaveSucceeded: { type: boolean, description: "The store may have made the change." }
        runId: { type: string, description: "The id that the run has if it was created." }
    Health:
      type: object
      required: [healthy, started, store, warnings]
      properties:
        healthy: { type: boolean }
        started: { type: boolean, description: "Whether Studio's own engine executes runs." }
        store: { type: string }
        problem: { type: string }
        warnings: { type: array, items: { type: string } }
    Settings:
      type: object
      required: [readOnly]
      properties:
        readOnly: { type: boolean }
    Workers:
      type: object
      required: [items]
      properties:
        items: { type: array, items: { $ref: "#/components/schemas/Worker" } }
    Worker:
      type: object
      required: [id, process, workflows, slotsInUse, slots, seenAt]
      properties:
        id: { type: string }
        process: { type: string }
        workflows: { type: object, description: Versions by id., additionalProperties: { type: integer } }
        slotsInUse: { type: integer }
        slots: { type: integer }
        seenAt: { type: string, format: date-time }
    Workflows:
      type: object
      required: [items]
      properties:
        items: { type: array, items: { $ref: "#/components/schemas/Workflow" } }
    Workflow:
      type: object
      required: [id, version, paused, needsKey, options, counts, activity]
      properties:
        id: { type: string }
        version: { type: integer }
        paused: { type: boolean }
        needsKey: { type: boolean }
        options: { type: object, description: In words., additionalProperties: { type: string } }
        counts: { $ref: "#/components/schemas/Counts" }
        oldestQueuedMs: { type: integer, format: int64 }
        activity: { $ref: "#/components/schemas/Activity" }
    Counts:
      type: object
      description: The stored runs in each status.
      required: [QUEUED, RUNNING, WAITING, COMPLETED, FAILED, CANCELLED]
      properties:
        QUEUED: { type: integer, format: int64 }
        RUNNING: { type: integer, format: int64 }
        WAITING: { type: integer, format: int64 }
        COMPLETED: { type: integer, format: int64 }
        FAILED: { type: integer, format: int64 }
        CANCELLED: { type: integer, format: int64 }
    Activity:
      type: object
      description: The runs that ended in each of the 60 minutes from start.
      required: [start, COMPLETED, FAILED, CANCELLED]
      properties:
        start: { type: string, format: date-time }
        COMPLETED: { type: array, items: { type: integer, format: int64 } }
        FAILED: { type: array, items: { type: integer, format: int64 } }
        CANCELLED: { type: array, items: { type: integer, format: int64 } }
    Triggered:
      type: object
      required: [runId, duplicate]
      properties:
        runId: { type: string }
        duplicate: { type: boolean }
    Paused:
      type: object
      required: [paused]
      properties:
        paused: { type: boolean }
    Count:
      type: object
      required: [count]
      properties:
        count: { type: integer, format: int64 }
    RunChanged:
      type: object
      required: [runId]
      properties:
        runId: { type: string }
    ScheduleChanged:
      type: object
      required: [scheduleId]
      properties:
        scheduleId: { type: string }
    Runs:
      type: object
      required: [items]
      properties:
        items: { type: array, items: { $ref: "#/components/schemas/RunSummary" } }
        cursor: { type: string }
    RunSummary:
      type: object
      required: [id, workflowId, status, version, priority, tags, createdAt]
      properties:
        id: { type: string }
        workflowId: { type: string }
        status: { $ref: "#/components/schemas/RunStatus" }
        version: { type: integer }
        priority: { type: integer }
        key: { type: string }
        tags: { type: array, items: { type: string } }
        parentRunId: { type: string }
        createdAt: { type: string, format: date-time }
        startedAt: { type: string, format: date-time }
        finishedAt: { type: string, format: date-time }
    Run:
      type: object
      allOf: [{ $ref: "#/components/schemas/RunSummary" }]
      required: [attempt, cancelRequested, owedCompensations, stepCount, log]
      properties:
        attempt: { type: integer }
        externalId: { type: string }
        rerunOf: { type: string }
        scheduleId: { type: string }
        cancelRequested: { type: boolean }
        owedCompensations: { type: array, items: { type: string } }
        waitingFor: { $ref: "#/components/schemas/WaitingFor" }
        progress: { $ref: "#/components/schemas/Progress" }
        stepCount: { type: integer }
        currentStep: { type: string }
        input: { $ref: "#/components/schemas/Payload" }
        result: { $ref: "#/components/schemas/Payload" }
        failure: { $ref: "#/components/schemas/Failure" }
        log: { type: array, items: { $ref: "#/components/schemas/LogLine" } }
        steps: { type: array, items: { $ref: "#/components/schemas/Step" } }
    WaitingFor:
      type: object
      description: Why a run is not moving.
      required: [kind, description, runIds]
      properties:
        kind:
          type: string
          enum:
            [DELAY, DEBOUNCE, DIGEST, SLEEP, RETRY, SIGNAL, CHILDREN, PAUSED, KEY, RATE_LIMIT,
             CONCURRENCY, NO_WORKER, SLOT, RUNNING_STEP]
        description: { type: string }
        until: { type: string, format: date-time }
        runIds: { type: array, items: { type: string } }
    Progress:
      type: object
      required: [done, total]
      properties:
        done: { type: integer, format: int64 }
        total: { type: integer, format: int64 }
    Failure:
      type: object
      required: [type, message]
      properties:
        type: { type: string }
        message: { type: string }
        step: { type: string }
        stackTrace: { type: string }
    LogLine:
      type: object
      required: [time, level, message]
      properties:
        time: { type: string, format: date-time }
        level: { type: string, enum: [INFO, WARN, ERROR] }
        step: { type: string }
        message: { type: string }
    Steps:
      type: object
      required: [items, total]
      properties:
        items: { type: array, items: { $ref: "#/components/schemas/Step" } }
        total: { type: integer }
    Step:
      type: object
      required: [name, kind, status, attempts, startedAt, attemptStartedAt, failedAttempts, signals, children]
      properties:
        name: { type: string }
        kind: { type: string, enum: [STEP, SLEEP, SIGNAL, CHILDREN, COMPENSATION] }
        status: { type: string, enum: [RUNNING, WAITING, COMPLETED, FAILED, CANCELLED] }
        attempts: { type: integer }
        startedAt: { type: string, format: date-time }
        attemptStartedAt: { type: string, format: date-time }
        finishedAt: { type: string, format: date-time }
        waitsUntil: { type: string, format: date-time }
        result: { $ref: "#/components/schemas/Payload" }
        failure: { $ref: "#/components/schemas/Failure" }
        failedAttempts: { type: array, items: { $ref: "#/components/schemas/FailedAttempt" } }
        signals: { type: array, items: { type: string } }
        children: { type: array, items: { $ref: "#/components/schemas/Child" } }
    FailedAttempt:
      type: object
      required: [number, startedAt, finishedAt, failure]
      properties:
        number: { type: integer }
        startedAt: { type: string, format: date-time }
        finishedAt: { type: string, format: date-time }
        failure: { $ref: "#/components/schemas/Failure" }
    Child:
      type: object
      required: [runId]
      properties:
        runId: { type: string }
        outcome: { $ref: "#/components/schemas/RunStatus" }
        finishedAt: { type: string, format: date-time }
    Schedules:
      type: object
      required: [items]
      properties:
        items: { type: array, items: { $ref: "#/components/schemas/Schedule" } }
    Schedule:
      type: object
      required: [id, workflowId, timing, onMissed, onOverlap, declared, paused]
      properties:
        id: { type: string }
        workflowId: { type: string }
        timing: { type: string }
        onMissed: { type: string, enum: [SKIP, ONCE, ALL] }
        onOverlap: { type: string, enum: [ALLOW, SKIP] }
        declared: { type: boolean }
        paused: { type: boolean }
        lastTick: { type: string, format: date-time }
        nextTick: { type: string, format: date-time }
        lastRunId: { type: string }
        input: { $ref: "#/components/schemas/Payload" }
    Event:
      type: object
      required: [type]
      properties:
        type: { type: string, description: "An EventType, or Dropped, which has only a count." }
        time: { type: string, format: date-time }
        workflowId: { type: string }
        runId: { type: string }
        step: { type: string }
        attempt: { type: integer }
        durationMs: { type: integer, format: int64 }
        delayMs: { type: integer, format: int64 }
        queueWaitMs: { type: integer, format: int64 }
        failure: { $ref: "#/components/schemas/Failure" }
        count: { type: integer, format: int64, description: "Events lost by reading too slowly." }
