package dev.chisel.internal.worker;

import dev.chisel.internal.schedule.Succession;
import dev.chisel.internal.view.Declaration;
import dev.chisel.internal.view.Declaration.Scheduled;
import dev.chisel.internal.view.WorkerCard;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the store should hold for one workflow. It follows from the live workers' heartbeats alone,
 * so every worker comes to the same, whatever the order in which they came and went.
 *
 * <p>Only the highest version counts. Within it, the options are those of the highest rank. The
 * schedules are those of every rank, except where a higher rank has put another in one's place. A
 * worker of release 0.1.0 is <i>silent</i>: its heartbeat gives only its version.
 *
 * @param version the highest that is live, or 0
 * @param winner the fingerprint whose options count; null if all at that version are silent
 * @param schedules those that should be stored
 * @param owners by a schedule's id, the fingerprint of the workers that keep it
 * @param silentVersion the highest version of a silent worker, or 0
 * @param mixed whether the live workers' code differs
 * @param lateWaits whether some worker may park a run beyond the winner's timeout
 */
record Agreement(
    int version,
    @Nullable String winner,
    List<Scheduled> schedules,
    Map<String, String> owners,
    int silentVersion,
    boolean mixed,
    boolean lateWaits) {

  private static final Comparator<Declaration> HIGHEST_RANK_FIRST =
      Comparator.comparingInt(Declaration::rank).thenComparing(Declaration::fingerprint).reversed();

  /** One live worker of the workflow. Its declaration is null if it is silent. */
  record Member(int version, @Nullable Declaration declaration) {
    static List<Member> allOf(String workflowId, List<WorkerCard> cards) {
      List<Member> members = new ArrayList<>();
      for (WorkerCard card : cards) {
        Integer version = card.workflows().get(workflowId);
        if (version != null) {
          members.add(new Member(version, card.declarations().get(workflowId)));
        }
      }
      return members;
    }

    boolean isSilent() {
      return declaration == null;
    }

    private boolean mayParkBeyond(long timeout) {
      return declaration == null || declaration.timeout() == 0 || declaration.timeout() > timeout;
    }
  }

  static Agreement of(List<Member> members) {
    int version = members.stream().mapToInt(Member::version).max().orElse(0);
    List<Declaration> ranked = declarationsAt(version, members);
    List<Scheduled> schedules = new ArrayList<>();
    Map<String, String> owners = new HashMap<>();
    for (Declaration declaration : ranked) {
      for (Scheduled schedule : notReplaced(declaration.schedules(), schedules)) {
        schedules.add(schedule);
        owners.put(schedule.id(), declaration.fingerprint());
      }
    }
    String winner = ranked.isEmpty() ? null : ranked.get(0).fingerprint();
    long timeout = ranked.isEmpty() ? 0 : ranked.get(0).timeout();
    return new Agreement(
        version,
        winner,
        schedules,
        owners,
        members.stream().filter(Member::isSilent).mapToInt(Member::version).max().orElse(0),
        members.stream()
            .anyMatch(m -> m.declaration == null || !m.declaration.fingerprint().equals(winner)),
        timeout > 0 && members.stream().anyMatch(member -> member.mayParkBeyond(timeout)));
  }

  /** Returns those of a lower rank's schedules that the higher ranks neither have nor replace. */
  private static List<Scheduled> notReplaced(List<Scheduled> lower, List<Scheduled> higher) {
    List<Scheduled> dropped = without(lower, higher);
    Set<String> replaced = new HashSet<>();
    Succession.of(dropped, without(higher, lower)).values().forEach(replaced::addAll);
    return dropped.stream().filter(each -> !replaced.contains(each.id())).toList();
  }

  private static List<Scheduled> without(List<Scheduled> some, List<Scheduled> others) {
    List<String> ids = others.stream().map(Scheduled::id).toList();
    return some.stream().filter(each -> !ids.contains(each.id())).toList();
  }

  /**
   * Ranks the declaration of a worker that is starting. Code that the fleet has not seen is a new
   * deploy, and goes above the rest. Code that is live keeps its rank, and code that a live worker
   * has replaced goes below, so the restart of an old worker changes nothing.
   */
  static Declaration rank(Declaration own, int version, List<Member> peers) {
    List<Declaration> live = declarationsAt(version, peers);
    for (Declaration peer : live) {
      if (peer.fingerprint().equals(own.fingerprint())) {
        return peer;
      }
    }
    if (live.isEmpty()) {
      return own;
    }
    if (live.stream().anyMatch(peer -> peer.replaces().contains(own.fingerprint()))) {
      int lowest = live.get(live.size() - 1).rank();
      return new Declaration(
          own.fingerprint(), lowest - 1, List.of(), own.timeout(), own.schedules());
    }
    List<String> replaces = live.stream().map(Declaration::fingerprint).distinct().toList();
    return new Declaration(
        own.fingerprint(), live.get(0).rank() + 1, replaces, own.timeout(), own.schedules());
  }

  private static List<Declaration> declarationsAt(int version, List<Member> members) {
    return members.stream()
        .filter(member -> member.version == version)
        .map(Member::declaration)
        .filter(Objects::nonNull)
        .sorted(HIGHEST_RANK_FIRST)
        .toList();
  }

  /**
   * Returns what marks the stored options as this agreement's. It changes when the last worker that
   * may park a run too long is gone, which has the store look at every wait once more.
   */
  String stamp() {
    return winner == null ? "" : winner + (lateWaits ? "+" : "");
  }
}
