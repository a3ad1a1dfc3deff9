package dev.chisel.redis.internal.lane;

/**
 * Chooses which of a lane's calls to offer to {@code plain.lua}. Only Redis knows whether their
 * runs are plain, and declining costs it some reads, so the more often it has declined, the fewer
 * it is offered. Not thread-safe.
 */
final class PlainOffers {
  private static final int MOST_LEFT_OUT = 15;

  private int declinedInARow;
  private int toLeaveOut;

  void choose(Batch batch) {
    batch.triesPlain = batch.isPlain() && (!batch.isNumbered() || toLeaveOut-- <= 0);
  }

  void onAnswer(Batch batch) {
    if (batch.triesPlain && batch.isNumbered()) {
      declinedInARow = batch.wasPlain ? 0 : Math.min(MOST_LEFT_OUT + 1, declinedInARow + 1);
      toLeaveOut = declinedInARow - 1;
    }
  }
}
