package dev.chisel.suite.simulation.code;

/**
 * What a build declares for its workflows.
 *
 * @param timeout of a run, or 0 for none
 * @param schedule the days between the ticks of a declared schedule, or 0 for none
 */
public record Options(int version, long timeout, int priority, int schedule, long retention) {}
