package dev.chisel.internal.cron;

/** How a family of schedulers counts the days of the week. */
enum Dialect {
  /** Sunday is 0 or 7, and a star counts from Sunday. */
  CRONTAB,
  /** Sunday is 0 or 7, and a star counts from Monday. */
  SPRING,
  /** Sunday is 1 and Saturday is 7. */
  QUARTZ
}
