package dev.chisel.internal.journal;

/**
 * Says who undoes the work behind a compensation. Reruns share the work that they keep, and the
 * first of them to put this on the run that did the work is the only one to undo it.
 *
 * @param runId the run that undoes it
 * @param after as in {@link Debt}
 */
public record Settlement(String runId, int after) {}
