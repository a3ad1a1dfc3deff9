package dev.chisel.redis.internal.lane;

import dev.chisel.StoreException;
import dev.chisel.redis.internal.connection.TransportException;
import org.jspecify.annotations.Nullable;

/**
 * Why one attempt at a call failed.
 *
 * @param mayHaveRun whether this attempt may have changed the store
 */
record CallFailure(Reason reason, String message, boolean mayHaveRun, @Nullable Throwable cause) {
  static final CallFailure CLOSED =
      unsent(Reason.FINAL, "The engine's connection to Redis has been closed");

  /** What decides whether, and how, a call is sent again. */
  enum Reason {
    /** Redis is away, slow or not ready. */
    OUTAGE,
    /** The connection was closed after the call was sent, as Redis does to enforce a limit. */
    HUNG_UP,
    /** The call's Cluster slot is being moved. Other slots may work. */
    SLOT_UNAVAILABLE,
    /** A login, a certificate or a command was refused, which an operator can mend. */
    DENIED,
    /** Sending it again cannot help. */
    FINAL
  }

  static CallFailure unsent(Reason reason, String message) {
    return new CallFailure(reason, message, /* mayHaveRun= */ false, /* cause= */ null);
  }

  /** The codes that begin with CHISEL are the script's own: see {@code main.lua}. */
  static CallFailure of(Throwable thrown, String address) {
    TransportException failure = TransportException.from(thrown);
    String redis = "Redis at " + address;
    String detail = failure.reply().substring(failure.reply().indexOf(' ') + 1);
    return switch (failure.code()) {
      case "CHISELFORMAT" ->
          unsent(
              Reason.FINAL,
              redis
                  + " holds runs in stored format "
                  + detail
                  + ", and this version of Chisel knows only format 1. Upgrade Chisel, or use"
                  + " another prefix");
      case "CHISELDENIED" ->
          unsent(
              Reason.DENIED,
              redis
                  + " refuses the command "
                  + detail
                  + ". Chisel needs Redis 6.2 or later, and a user with +@read +@write +time");
      case "CHISELHALFWAY" ->
          new CallFailure(
              Reason.FINAL,
              redis + " stopped a call half way: " + detail,
              /* mayHaveRun= */ true,
              /* cause= */ null);
      default ->
          new CallFailure(
              reasonOf(failure),
              String.valueOf(failure.getMessage()),
              failure.mayHaveRun(),
              failure);
    };
  }

  private static Reason reasonOf(TransportException failure) {
    return switch (failure.kind()) {
      case REFUSED -> failure.isDenial() ? Reason.DENIED : Reason.FINAL;
      case UNANSWERED -> failure.isTimeout() ? Reason.OUTAGE : Reason.HUNG_UP;
      case UNAVAILABLE ->
          failure.code().equals("ASK") || failure.code().equals("TRYAGAIN")
              ? Reason.SLOT_UNAVAILABLE
              : Reason.OUTAGE;
      case NOT_SENT, UNACKNOWLEDGED -> Reason.OUTAGE;
    };
  }

  /** Whether sending it again may help. */
  boolean passing() {
    return reason != Reason.FINAL;
  }

  /** This failure as seen by a call that was only waiting for the one that failed. */
  CallFailure beforeSending() {
    return new CallFailure(
        reason == Reason.HUNG_UP ? Reason.OUTAGE : reason, message, false, cause);
  }

  /** This failure, as a reason to give the call up. */
  CallFailure asFinal(String advice) {
    return new CallFailure(Reason.FINAL, message + advice, mayHaveRun, cause);
  }

  StoreException toException(boolean mayHaveSucceeded) {
    return new StoreException(message, mayHaveSucceeded, cause);
  }
}
