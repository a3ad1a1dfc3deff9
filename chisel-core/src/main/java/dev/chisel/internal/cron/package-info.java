/** Reads the cron expressions of crontab, Spring and Quartz, and matches wall-clock times. */
@NullMarked
package dev.chisel.internal.cron;

import org.jspecify.annotations.NullMarked;
