package dev.chisel.internal.view;

import java.util.List;

/**
 * What a worker's code declares for one workflow, in brief. Part of the stored format.
 *
 * @param fingerprint equal wherever the options and the declared schedules are
 * @param rank among the declarations of one version, the highest is the latest deploy's
 * @param replaces the fingerprints that were live when this one first appeared
 * @param timeout of a run, or 0 for none
 */
public record Declaration(
    String fingerprint, int rank, List<String> replaces, long timeout, List<Scheduled> schedules) {

  /** A declared schedule's id, and a digest of its input. */
  public record Scheduled(String id, String input) {}
}
