package dev.chisel.internal.replay;

import dev.chisel.Context;
import dev.chisel.internal.claim.ClaimedRun;
import dev.chisel.internal.claim.JournalWriter;
import dev.chisel.internal.runtime.ThreadContext;
import dev.chisel.internal.text.Words;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.Marker;
import org.slf4j.event.Level;
import org.slf4j.helpers.LegacyAbstractLogger;
import org.slf4j.helpers.MessageFormatter;

/** {@link Context#logger()}: writes to the application's log with the MDC set, and to the run's. */
final class RunLogger extends LegacyAbstractLogger {
  private static final long serialVersionUID = 1L;
  private static final Logger TARGET = LoggerFactory.getLogger("dev.chisel.run");

  private final transient ClaimedRun run;
  private final transient RunningAttempts attempts;
  private final transient JournalWriter writer;
  private final transient BooleanSupplier live;

  RunLogger(ClaimedRun run, RunningAttempts attempts, JournalWriter writer, BooleanSupplier live) {
    this.attempts = attempts;
    this.writer = writer;
    this.run = run;
    this.live = live;
    this.name = TARGET.getName();
  }

  @Override
  public boolean isTraceEnabled() {
    return TARGET.isTraceEnabled() && live.getAsBoolean();
  }

  @Override
  public boolean isDebugEnabled() {
    return TARGET.isDebugEnabled() && live.getAsBoolean();
  }

  @Override
  public boolean isInfoEnabled() {
    return live.getAsBoolean();
  }

  @Override
  public boolean isWarnEnabled() {
    return live.getAsBoolean();
  }

  @Override
  public boolean isErrorEnabled() {
    return live.getAsBoolean();
  }

  @Override
  protected String getFullyQualifiedCallerName() {
    return RunLogger.class.getName();
  }

  @Override
  protected void handleNormalizedLoggingCall(
      Level level,
      @Nullable Marker marker,
      @Nullable String pattern,
      Object @Nullable [] arguments,
      @Nullable Throwable error) {
    String message = String.valueOf(MessageFormatter.basicArrayFormat(pattern, arguments));
    Attempt attempt = attempts.onThisThread();
    String step = attempt == null ? null : attempt.name();
    if (level.toInt() >= Level.INFO.toInt()) {
      writer.log(level, step, error == null ? message : message + ": " + error);
    }
    if (!TARGET.isEnabledForLevel(level)) {
      return;
    }
    try (ThreadContext unused = ThreadContext.save()) {
      MDC.put("workflowId", Words.oneLine(run.workflow().id()));
      MDC.put("runId", run.id());
      if (step != null) {
        MDC.put("step", Words.oneLine(step));
      }
      org.slf4j.spi.LoggingEventBuilder event = TARGET.atLevel(level).setCause(error);
      (marker == null ? event : event.addMarker(marker)).log(message);
    }
  }
}
