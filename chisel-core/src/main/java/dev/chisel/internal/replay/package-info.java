/**
 * Invokes a handler, and matches its durable calls to the run's journal. It reports how the
 * invocation ended, and decides nothing about the run. Start at {@link
 * dev.chisel.internal.replay.HandlerInvocation}.
 */
@NullMarked
package dev.chisel.internal.replay;

import org.jspecify.annotations.NullMarked;
