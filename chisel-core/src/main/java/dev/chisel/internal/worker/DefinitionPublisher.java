package dev.chisel.internal.worker;

import static java.util.Objects.requireNonNull;

import dev.chisel.Engine;
import dev.chisel.internal.client.PartitionKeeper;
import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.schedule.DeclaredSchedules;
import dev.chisel.internal.schedule.DeclaredSchedules.Share;
import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.store.Catalog.Review;
import dev.chisel.internal.store.Catalog.WorkflowState;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.view.Declaration;
import dev.chisel.internal.view.WorkerCard;
import dev.chisel.internal.worker.Agreement.Member;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Does one worker's part in keeping a workflow's options and declared schedules as the {@link
 * Agreement} has them. {@link DefinitionSync} decides when, and makes one blocking call at a time.
 */
final class DefinitionPublisher {
  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);
  private static final int FINGERPRINT_LENGTH = 12;

  private final Catalog catalog;
  private final PartitionKeeper partitions;
  private final ResolvedWorkflow workflow;
  private final DeclaredSchedules schedules;
  private final Consumer<DefinitionPublisher> onChanged;
  private final String fingerprint;
  private volatile @Nullable Declaration declaration;

  /** What was last carried out in full. */
  private volatile @Nullable Agreement agreed;

  /** What the store held then. */
  private volatile Mark seen = Mark.NONE;

  private volatile boolean stopped;
  private boolean refused;

  DefinitionPublisher(
      Catalog catalog,
      PartitionKeeper partitions,
      ResolvedWorkflow workflow,
      DeclaredSchedules schedules,
      Consumer<DefinitionPublisher> onChanged) {
    this.catalog = catalog;
    this.partitions = partitions;
    this.workflow = workflow;
    this.schedules = schedules;
    this.onChanged = onChanged;
    String options = new String(Documents.write(workflow.config()), StandardCharsets.UTF_8);
    fingerprint = Ids.derive(options, schedules.digest()).substring(0, FINGERPRINT_LENGTH);
  }

  /** Null until it has been ranked. */
  @Nullable Declaration declaration() {
    return declaration;
  }

  void rankAmong(List<WorkerCard> peers) {
    long timeout = workflow.timeout() == StoreSession.NEVER ? 0 : workflow.timeout();
    Declaration own = new Declaration(fingerprint, 0, List.of(), timeout, schedules.inBrief());
    declaration = Agreement.rank(own, workflow.version(), Member.allOf(workflow.id(), peers));
  }

  private Agreement agreementWith(List<WorkerCard> peers) {
    List<Member> members = Member.allOf(workflow.id(), peers);
    members.add(new Member(workflow.version(), requireNonNull(declaration)));
    return Agreement.of(members);
  }

  /** Returns whether these peers call for nothing new. It does not ask the store. */
  boolean isAgreedWith(List<WorkerCard> peers) {
    return agreed != null && agreementWith(peers).equals(agreed);
  }

  /** Returns whether it replaced options while other code is live, or after somebody else had. */
  boolean publish(List<WorkerCard> peers) {
    Agreement agreement = agreementWith(peers);
    Agreement before = agreed;
    Optional<WorkflowState> stored = Futures.join(catalog.workflow(workflow.scope()));
    Mark mark = stored.map(Mark::of).orElse(Mark.NONE);
    if (stored.isPresent() && !hasOwnCount(stored.get())) {
      seen = mark;
      agreed = agreement;
      return false;
    }
    Mark wanted = new Mark(agreement.version(), agreement.stamp());
    boolean outdated = !mark.equals(wanted);
    boolean replacing = outdated && wins(agreement);
    if (replacing) {
      // No tick is fired from here until the schedules match the options.
      agreed = null;
      Futures.join(catalog.define(workflow.config().stamped(wanted.stamp), false));
      mark = wanted;
    } else if (stored.isEmpty()) {
      Futures.join(catalog.define(workflow.config(), true));
    } else if (outdated && before == null && agreement.lateWaits()) {
      // This worker may come and go between two heartbeats of the others, and leave waits too long.
      mark = askOthersToPublish(agreement) ? Mark.NONE : mark;
    }
    if (hasPartitions()) {
      Futures.join(partitions.align(workflow.scope()));
    }
    seen = mark;
    if (agreement.owners().containsValue(fingerprint) || wins(agreement)) {
      if (replacing || !agreement.equals(before)) {
        schedules.declare(shareOf(agreement));
      } else {
        schedules.repair(shareOf(agreement));
      }
    }
    agreed = agreement;
    return replacing && (before != null || agreement.mixed());
  }

  /** The count can differ if it changed after this worker started, or the store was away then. */
  private boolean hasOwnCount(WorkflowState stored) {
    try {
      if (stored.config().partitions() != workflow.config().partitions()) {
        Futures.join(partitions.adopt(workflow));
      }
      refused = false;
    } catch (IllegalStateException e) {
      if (!refused) {
        LOG.error("This worker executes only the first partition. {}", e.getMessage());
      }
      refused = true;
    }
    return !refused;
  }

  boolean hasPartitions() {
    return workflow.config().partitions() > 1;
  }

  /** Finishes a change of the options or the pause that some engine was cut off in. */
  void repairPartitions() {
    if (!stopped) {
      Futures.forget(partitions.align(workflow.scope()));
    }
  }

  private boolean wins(Agreement agreement) {
    return fingerprint.equals(agreement.winner());
  }

  private Share shareOf(Agreement agreement) {
    Set<String> own =
        agreement.owners().keySet().stream()
            .filter(id -> fingerprint.equals(agreement.owners().get(id)))
            .collect(Collectors.toSet());
    Share.Removes removes =
        agreement.silentVersion() == agreement.version()
            ? Share.Removes.REPLACED
            : Share.Removes.ALL_OTHERS;
    return new Share(
        agreement.schedules(), own, wins(agreement) ? removes : Share.Removes.REPLACED_BY_OWN);
  }

  /** A silent worker answers by storing its own options, so it is asked only if those count. */
  private boolean askOthersToPublish(Agreement agreement) {
    boolean asking = agreement.silentVersion() == 0 || agreement.winner() == null;
    if (asking) {
      Futures.join(catalog.makeProvisional(workflow.scope()));
    }
    return asking;
  }

  /** Returns whether the stored schedules need a repair, as far as the last agreement tells. */
  boolean schedulesHaveDrifted() {
    Agreement agreement = agreed;
    return agreement != null
        && (wins(agreement) || agreement.owners().containsValue(fingerprint))
        && schedules.needRepair(shareOf(agreement));
  }

  /** Has the store hold a share of the waiting runs to the options. Returns whether more remain. */
  boolean reviewWaits(Review review) {
    return Futures.joinEach(
            workflow.spec().partitions().scopes(), scope -> catalog.reviewWaits(scope, review))
        .contains(true);
  }

  boolean expectsLateWaits() {
    Agreement agreement = agreed;
    return agreement != null && agreement.lateWaits();
  }

  /** Lets the workers that remain take over at once, if this one's leaving changes anything. */
  void handOver(List<WorkerCard> peers) {
    Agreement without = Agreement.of(Member.allOf(workflow.id(), peers));
    Agreement with = agreementWith(peers);
    if (without.version() > 0 && with.winner() != null && !without.equals(with)) {
      askOthersToPublish(without);
    }
  }

  void onPolled(Polled polled) {
    if (agreed == null || !seen.equals(new Mark(polled.definedVersion(), polled.stamp()))) {
      onChanged.accept(this);
    }
  }

  boolean isPublished() {
    return agreed != null;
  }

  /** A worker that is shutting down is still listed, but no longer changes the store. */
  void stop() {
    stopped = true;
  }

  boolean isStopped() {
    return stopped;
  }

  /** Whose options are stored, as every poll reports it. */
  private record Mark(int version, String stamp) {
    static final Mark NONE = new Mark(0, "");

    static Mark of(WorkflowState state) {
      return state.provisional()
          ? NONE
          : new Mark(state.config().version(), state.config().stamp());
    }
  }
}
