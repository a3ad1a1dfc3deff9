package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.internal.store.Ownership.OWNED;
import static dev.chisel.internal.store.StoreSession.BATCH;
import static dev.chisel.internal.store.Triggered.Result.CREATED;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static dev.chisel.suite.contract.Values.text;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Catalog.WorkflowState;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.JournalPage;
import dev.chisel.internal.store.Ownership;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.Polled.Claim;
import dev.chisel.internal.store.RunCommands.Cancelled;
import dev.chisel.internal.store.RunCommands.Signalled;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.RunReads.KeyState;
import dev.chisel.internal.store.RunReads.StoredRun;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.Triggered;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.Wait.Kind;
import dev.chisel.internal.store.WorkCommands.Inbox;
import dev.chisel.internal.store.WorkCommands.Owner;
import dev.chisel.internal.store.WorkCommands.Poll;
import dev.chisel.internal.store.Write;
import dev.chisel.suite.Backend;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Works one workflow through one session, waiting for each answer. It calls a run by the local part
 * of its id, and remembers the token of each run that it claimed.
 */
public final class Driver implements AutoCloseable {
  /** Where the clock starts: the beginning of a minute. */
  public static final long T0 = 1_800_000_000_000L;

  public static final long LEASE = 15_000;
  public static final int ANY_VERSION = Integer.MAX_VALUE;

  public final Backend backend;
  public final StoreSession session;
  public final String workflowId;
  public final String scope;

  private final AtomicLong clock;
  private final Recorder recorder = new Recorder();
  private final Map<String, Owner> owners = new HashMap<>();
  private final List<Driver> others = new ArrayList<>();

  public Driver(Backend backend, AtomicLong clock, String workflowId) {
    this.backend = backend;
    this.clock = clock;
    this.workflowId = workflowId;
    this.scope = Ids.scope(workflowId);
    this.session = backend.provider().open(recorder);
  }

  /** Opens another session on the same store, for a workflow that this does not define. */
  public Driver open(String workflowId) {
    Driver other = new Driver(backend, clock, workflowId);
    others.add(other);
    return other;
  }

  public Driver openAgain() {
    return open(workflowId);
  }

  public long now() {
    return clock.get();
  }

  public void advance(long millis) {
    clock.addAndGet(millis);
  }

  public String id(String name) {
    return Ids.runId(scope, name);
  }

  public static String name(String runId) {
    return runId.substring(Ids.SCOPE_LENGTH + 1);
  }

  public Driver define(Options options) {
    done(session.catalog().define(options.of(workflowId), false));
    return this;
  }

  public void setPaused(boolean paused) {
    assertThat(done(session.catalog().setPaused(scope, paused))).isTrue();
  }

  public WorkflowState state() {
    return done(session.catalog().workflow(scope)).orElseThrow();
  }

  public Triggered trigger(Draft draft) {
    return triggerAll(List.of(draft)).get(0);
  }

  public List<Triggered> triggerAll(List<Draft> drafts) {
    List<Triggered> results = new ArrayList<>();
    for (int from = 0; from < drafts.size(); from += BATCH) {
      List<Draft> batch = drafts.subList(from, Math.min(drafts.size(), from + BATCH));
      results.addAll(
          done(session.runs().trigger(scope, batch.stream().map(d -> d.in(scope)).toList())));
    }
    return results;
  }

  public void create(Draft... drafts) {
    assertThat(triggerAll(List.of(drafts))).extracting(Triggered::result).containsOnly(CREATED);
  }

  /** Creates a run that nothing is ahead of, and claims it. */
  public void start(Draft draft) {
    create(draft);
    assertThat(claim(1)).containsExactly(name(draft.in(scope).id()));
  }

  public Polled poll(int slots) {
    return poll(slots, ANY_VERSION, true);
  }

  public Polled poll(int slots, int version, boolean schedules) {
    String token = "worker." + Ids.random();
    Polled polled =
        done(session.work().poll(new Poll(scope, token, version, () -> slots, LEASE, schedules)));
    for (Claim claim : polled.claims()) {
      owners.put(name(claim.head().id()), new Owner(claim.head().id(), token));
    }
    return polled;
  }

  public List<String> claim(int slots) {
    return claimed(poll(slots));
  }

  public List<String> claimAll() {
    return claim(100);
  }

  public Claim claimOne() {
    List<Claim> claims = poll(1).claims();
    assertThat(claims).hasSize(1);
    return claims.get(0);
  }

  public static List<String> claimed(Polled polled) {
    return polled.claims().stream().map(claim -> name(claim.head().id())).toList();
  }

  /** Moves the clock and has the due work done, claiming nothing. */
  public Polled pollAfter(long millis) {
    advance(millis);
    return poll(0);
  }

  public Owner owner(String name) {
    return requireNonNull(owners.get(name), name + " was never claimed");
  }

  public Ownership write(String name, Write write) {
    return done(session.work().write(owner(name), write));
  }

  public Ownership renew(String name) {
    return done(session.work().renew(scope, List.of(owner(name)), LEASE)).get(0);
  }

  public Ownership suspend(String name, Wait wait) {
    return done(session.work().suspend(owner(name), Write.NOTHING, wait, 0, false));
  }

  public Ownership sleep(String name, long millis) {
    return suspend(name, new Wait(Kind.TIMER, now() + millis, "nap"));
  }

  public Ownership finish(String name, RunStatus status) {
    return done(session.work().finish(owner(name), Write.NOTHING, status, bytes("end of " + name)));
  }

  public void complete(String... names) {
    for (String name : names) {
      assertThat(finish(name, COMPLETED)).isEqualTo(OWNED);
    }
  }

  public Cancelled cancel(String name) {
    return done(session.runs().cancel(id(name), null));
  }

  public boolean retry(String name) {
    return done(session.runs().retry(id(name), head(name).retries(), false));
  }

  public boolean delete(String name) {
    return done(session.runs().delete(id(name)));
  }

  public Signalled signal(String name, String value, String signalId) {
    return done(session.runs().signal(id(name), "note", bytes(value), signalId, 10_000, 1L << 30));
  }

  public Inbox inbox(String name, int from) {
    return done(session.work().inbox(owner(name), from));
  }

  public boolean exists(String name) {
    return done(session.reads().run(id(name))).isPresent();
  }

  public StoredRun stored(String name) {
    return done(session.reads().run(id(name))).orElseThrow();
  }

  public RunHead head(String name) {
    return stored(name).head();
  }

  public RunStatus status(String name) {
    return head(name).status();
  }

  public String input(String name) {
    return text(stored(name).content().input());
  }

  public Map<String, String> journal(String name) {
    return journal(name, stored(name).content().journal());
  }

  /** Reads a journal on from its first page. */
  public Map<String, String> journal(String name, JournalPage first) {
    Map<String, String> journal = new HashMap<>();
    for (JournalPage page = first;
        ;
        page = done(session.reads().journal(id(name), page.cursor()))) {
      page.entries().forEach(entry -> journal.put(entry.name(), text(entry.value())));
      if (page.cursor() == null) {
        return journal;
      }
    }
  }

  public List<String> log(String name) {
    return done(session.reads().log(id(name))).stream().map(Values::text).toList();
  }

  public KeyState key(String key) {
    return done(session.reads().key(scope, key));
  }

  /** Returns what this session has heard, up to this moment. */
  public Recorder heard() {
    return recorder.caughtUp(session.notifications());
  }

  @Override
  public void close() {
    others.forEach(Driver::close);
    session.close();
  }
}
