/**
 * What a worker holds while it owns a run: the lease, the run's state, and the fenced way to its
 * journal. Nothing here knows of handlers or durable calls.
 */
@NullMarked
package dev.chisel.internal.claim;

import org.jspecify.annotations.NullMarked;
