package dev.chisel;

import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Why a run is not moving. */
public interface WaitingFor {
  /** Returns the kind of reason. */
  Kind kind();

  /** Returns the reason as one sentence, which is also this value's {@code toString()}. */
  String description();

  /** Returns when the wait ends at the latest, if that is known. */
  Optional<Instant> until();

  /** Returns up to ten of the runs it waits for: its children, or the holders of its key. */
  List<String> runIds();

  /** The kinds of reason. More may be added. */
  enum Kind {
    /** The trigger's delay or time. */
    DELAY,
    /** A debounce's quiet time. */
    DEBOUNCE,
    /** A digest's window. */
    DIGEST,
    /** A sleep. */
    SLEEP,
    /** The backoff before the next attempt of a step or of the handler. */
    RETRY,
    /** A signal. */
    SIGNAL,
    /** Its children. */
    CHILDREN,
    /** The workflow is paused. */
    PAUSED,
    /** Other runs hold all the places of its key. */
    KEY,
    /** The workflow's or the key's rate limit. */
    RATE_LIMIT,
    /** The workflow's global concurrency. */
    CONCURRENCY,
    /** No live worker has the workflow at this run's version, or code that fits the run. */
    NO_WORKER,
    /** Its turn at a worker's slot. */
    SLOT,
    /** The body of a step that was cut short, which must end before the run is undone. */
    RUNNING_STEP
  }
}
