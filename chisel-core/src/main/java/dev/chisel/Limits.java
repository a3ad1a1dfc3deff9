package dev.chisel;

import dev.chisel.internal.definition.RunLimits;

/**
 * How large a run may grow. Immutable: each method returns a copy. Names, keys, tags and ids are
 * always limited to 1,024 bytes of UTF-8.
 */
public interface Limits {
  /** Returns the defaults. */
  static Limits defaults() {
    return RunLimits.DEFAULTS;
  }

  /** Limits the JSON of one input, step result, signal or result. Default: 8 MiB. */
  Limits valueBytes(int max);

  /** Limits all the values of one run together. Default: 128 MiB. */
  Limits runBytes(long max);

  /**
   * Limits one run's durable calls, each child counting as one, and its signals. Default: 50,000.
   */
  Limits durableCalls(int max);

  /**
   * Fails a run that loses this many workers in a row without a checkpoint, since it may be what
   * kills them. Its last attempts are made apart from other such runs, and only those count, so its
   * neighbours do not fail with it. Default: 5.
   */
  Limits lostWorkers(int max);
}
