package dev.chisel.internal.definition;

import dev.chisel.internal.cron.Cron;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.text.Checks;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import org.jspecify.annotations.Nullable;

/**
 * A cron expression in a zone. The expression matches wall-clock times only; clock changes are
 * handled here, so that a daily tick is neither skipped nor doubled.
 */
public final class CronTiming implements Timing {
  private final Cron cron;
  private final ZoneId zone;

  /** Restores a timing from its stored {@link #expression}. */
  public CronTiming(String stored, ZoneId zone) {
    this(Cron.ofStored(stored), zone);
  }

  private CronTiming(Cron cron, ZoneId zone) {
    this.cron = cron;
    this.zone = Checks.present("time zone", zone);
  }

  /** Reads what a user wrote. */
  static CronTiming parse(String text, ZoneId zone) {
    return new CronTiming(Cron.parse(Checks.name("cron expression", text)), zone);
  }

  /** Returns the form to store. People are shown {@link #toString}. */
  public String expression() {
    return cron.stored();
  }

  public ZoneId zone() {
    return zone;
  }

  @Override
  public long next(long anchor, long after) {
    Instant from = Instant.ofEpochSecond(Math.floorDiv(after, 1000));
    Instant tick = cron.coversEveryHour() ? nextByElapsedTime(from) : nextByWallClock(from);
    return tick == null ? StoreSession.NEVER : tick.toEpochMilli();
  }

  private @Nullable Instant nextByWallClock(Instant from) {
    LocalDateTime local = cron.next(LocalDateTime.ofInstant(from, zone));
    for (; local != null; local = cron.next(local)) {
      ZoneOffsetTransition change = zone.getRules().getTransition(local);
      Instant tick =
          change != null && change.isGap() ? change.getInstant() : local.atZone(zone).toInstant();
      if (tick.isAfter(from)) {
        return tick;
      }
    }
    return null;
  }

  /**
   * Matches under each offset in turn, so a repeated hour ticks again and a skipped one does not.
   */
  private @Nullable Instant nextByElapsedTime(Instant from) {
    Instant after = from;
    ZoneOffset offset = zone.getRules().getOffset(from);
    ZoneOffsetTransition change = zone.getRules().nextTransition(from);
    while (true) {
      LocalDateTime local = cron.next(LocalDateTime.ofInstant(after, offset));
      if (local == null) {
        return null;
      }
      if (change == null || local.toInstant(offset).isBefore(change.getInstant())) {
        return local.toInstant(offset);
      }
      after = change.getInstant().minusSeconds(1);
      offset = change.getOffsetAfter();
      change = zone.getRules().nextTransition(change.getInstant());
    }
  }

  @Override
  public String toString() {
    return cron + " " + (zone.equals(ZoneOffset.UTC) ? "UTC" : zone.getId());
  }
}
