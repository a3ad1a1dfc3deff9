/**
 * The life of a claim on a worker: it does what the run's state machine calls for, from loading the
 * journal to releasing the run. Start at {@link dev.chisel.internal.execution.Execution}.
 */
@NullMarked
package dev.chisel.internal.execution;

import org.jspecify.annotations.NullMarked;
