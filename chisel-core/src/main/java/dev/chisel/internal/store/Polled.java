package dev.chisel.internal.store;

import java.util.List;

/**
 * What a poll found.
 *
 * @param definedVersion the stored definition's version; 0 if there is none or it is provisional
 * @param claims in the order claimed
 * @param moreToClaim false only if a further poll, with slots, would claim nothing
 * @param outcomes due messages from the outbox, which are due again after the lease
 * @param schedules some of the schedules that are due, if asked for and the workflow is not paused.
 *     They stay due until saved
 * @param expired the ids of the runs that expired in this poll
 * @param nextDueAt when due work, an outcome, a rate limit that holds runs back, or (if asked for)
 *     a schedule next needs a poll. At or before now if some was left, and NEVER if there is none
 * @param stamp the stored definition's; empty if there is none or it is provisional
 */
public record Polled(
    long now,
    int definedVersion,
    List<Claim> claims,
    boolean moreToClaim,
    List<Outcome> outcomes,
    List<ScheduleCommands.StoredSchedule> schedules,
    List<String> expired,
    long nextDueAt,
    String stamp) {

  /**
   * A run that is now RUNNING under the poll's token.
   *
   * @param fresh whether this is its first start since it was created or retried
   * @param queuedAt when it was last queued
   * @param losses how often its lease was recovered since it last progressed or suspended
   * @param sealed whether its last claim ended with a write that {@linkplain Write#seals seals},
   *     and it has not ended since. The journal can then only have gained outcomes and annotations,
   *     and its first page is empty, since the worker may have a copy
   * @param signals the size of its inbox
   */
  public record Claim(
      RunHead head,
      RunContent content,
      boolean fresh,
      long queuedAt,
      int losses,
      boolean sealed,
      int signals) {}
}
