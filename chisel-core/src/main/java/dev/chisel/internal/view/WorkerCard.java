package dev.chisel.internal.view;

import java.util.Map;

/**
 * What a worker says of itself in its heartbeat. Part of the stored format.
 *
 * @param workflows the version of each workflow that it executes, by id
 * @param declarations by workflow id; empty from a worker of release 0.1.0
 */
public record WorkerCard(
    String process,
    Map<String, Integer> workflows,
    int slotsInUse,
    int slots,
    Map<String, Declaration> declarations) {}
