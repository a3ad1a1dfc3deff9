package dev.chisel.redis.internal.script;

/** What the script can do. Each module's header gives its arguments and its reply. */
public enum Operation {
  WRITE("work/write"),
  FINISH("work/finish"),
  POLL("work/poll"),
  SUSPEND("work/suspend"),
  RENEW("work/renew"),
  INBOX("work/inbox"),
  EXPECT("work/expect"),
  NOTE_RUNNING_BODY("work/bodies"),
  REMIND("work/remind"),
  TRIGGER("run/trigger"),
  WATCH_END("run/watch"),
  ATTACH("run/attach"),
  CANCEL("run/cancel"),
  RETRY("run/retry"),
  REOPEN("run/reopen"),
  SETTLE("run/settle"),
  ANNOTATE("run/annotate"),
  DELETE("run/delete"),
  SIGNAL("run/signal"),
  DELIVER("run/deliver"),
  ACKNOWLEDGE("run/acknowledge"),
  EXAMINE("run/examine"),
  READ_RUN("read/run"),
  READ_JOURNAL("read/journal"),
  READ_ENTRIES("read/entries"),
  READ_LOG("read/log"),
  LIST_RUNS("read/list"),
  READ_KEY("read/key"),
  READ_SIGNALS("read/signals"),
  READ_RUNNING_BODIES("read/bodies"),
  DEFINE("workflow/define"),
  MAKE_PROVISIONAL("workflow/provisional"),
  REVIEW_WAITS("workflow/waits"),
  PAUSE("workflow/pause"),
  READ_WORKFLOW("workflow/state"),
  READ_ACTIVITY("workflow/activity"),
  SAVE_SCHEDULE("schedule/save"),
  REMOVE_SCHEDULE("schedule/remove"),
  RETIRE_SCHEDULE("schedule/retire"),
  READ_BACKUPS("schedule/backups"),
  DROP_BACKUP("schedule/dropbackup"),
  READ_SCHEDULE("schedule/get"),
  LIST_SCHEDULES("schedule/list"),
  REGISTER("catalog/register"),
  LIST_WORKFLOWS("catalog/workflows"),
  HEARTBEAT("catalog/heartbeat"),
  LEAVE("catalog/leave"),
  LIST_WORKERS("catalog/workers"),
  SKIP("lane/skip"),
  CLOSE_LANE("lane/close");

  private final String module;

  Operation(String module) {
    this.module = module;
  }

  public String module() {
    return module;
  }

  /** The number of its module in the linked script. */
  @SuppressWarnings("EnumOrdinal") // Never stored: the script is linked from this very enum.
  public int number() {
    return ordinal() + 1;
  }

  /** Whether it stores new work, which is refused while Redis is out of memory. */
  public boolean mayGrow() {
    return this == TRIGGER || this == SIGNAL || this == SAVE_SCHEDULE;
  }

  /** Whether it usually leaves a run to be claimed. */
  public boolean bringsWork() {
    return this == TRIGGER || this == SIGNAL || this == DELIVER;
  }

  /** Whether it is one of the writes that every run makes. */
  public boolean isUsualWrite() {
    return this == WRITE || this == FINISH || this == TRIGGER;
  }
}
