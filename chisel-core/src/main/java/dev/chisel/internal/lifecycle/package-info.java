/**
 * How a claimed run goes on and ends, as a state machine without threads or I/O. Start at {@link
 * dev.chisel.internal.lifecycle.Lifecycle}.
 */
@NullMarked
package dev.chisel.internal.lifecycle;

import org.jspecify.annotations.NullMarked;
