package dev.chisel.redis.internal.connection;

import io.lettuce.core.RedisCommandExecutionException;
import java.security.cert.CertificateException;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Why one attempt failed. It says nothing about earlier attempts at the same call. */
public final class TransportException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Redis 6.2 wraps the error of a command inside a script: "ERR Error running ...: -OOM ...". */
  private static final Pattern CODE =
      Pattern.compile("^(?:ERR Error running script .*?: -(?=[A-Z]{3,} ))?([A-Z]+)\\b");

  /** How Redis words the refusal of a user or a command, inside a script or not. */
  private static final Pattern DENIAL =
      Pattern.compile(
          "^(NOAUTH|NOPERM|WRONGPASS) |user executing the script can't|ACL failure in script"
              + "|^ERR unknown command|Unknown \\w+ command called from");

  private static final Set<String> PASSING =
      Set.of(
          "ASK",
          "BUSY",
          "CLUSTERDOWN",
          "LOADING",
          "MASTERDOWN",
          "MISCONF",
          "MOVED",
          "NOREPLICAS",
          "READONLY",
          "TRYAGAIN");

  /** What became of the attempt. */
  public enum Kind {
    /** It never reached a server. */
    NOT_SENT,
    /** The server cannot serve it for now, and did not run it. */
    UNAVAILABLE,
    /** It was sent and no answer came. It may have run, and may yet run. */
    UNANSWERED,
    /** It ran on the primary, but too few replicas confirmed it. */
    UNACKNOWLEDGED,
    /**
     * The server said no, and will until something changes: credentials, permissions, memory, a
     * script's error.
     */
    REFUSED
  }

  private final Kind kind;
  private final String reply;
  private boolean loginRefused;

  TransportException(Kind kind, String message) {
    this(kind, message, "", null);
  }

  private TransportException(Kind kind, String message, String reply, @Nullable Throwable cause) {
    super(message, cause);
    this.kind = kind;
    this.reply = reply;
  }

  /** The failure behind what a future of the transport was completed with. */
  public static TransportException from(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof TransportException known) {
        return known;
      }
    }
    return new TransportException(Kind.UNANSWERED, describe(failure), "", failure);
  }

  static TransportException closed() {
    return new TransportException(Kind.NOT_SENT, "The connection to Redis has been closed");
  }

  static TransportException ofSilence(Address address, long millis) {
    String message = "Redis at " + address + " did not answer for " + millis + " ms";
    return new TransportException(Kind.UNANSWERED, message, "", new TimeoutException());
  }

  static TransportException ofCommand(Address address, Throwable failure) {
    String reply = errorReply(failure);
    if (reply.isEmpty()) {
      String message = "Lost the connection to Redis at " + address + ": " + describe(failure);
      return new TransportException(Kind.UNANSWERED, message, "", failure);
    }
    Kind kind = isPassing(reply) ? Kind.UNAVAILABLE : Kind.REFUSED;
    String message =
        "Redis at " + address + " answered: " + withoutFullStop(reply) + Hints.forReply(reply);
    return new TransportException(kind, message, reply, null);
  }

  /** A call ran, and fetching its reply failed. */
  public static TransportException ofLostReply(String address, Throwable failure) {
    String message = "Lost a reply of Redis at " + address + ": " + describe(failure);
    return new TransportException(Kind.UNANSWERED, message, "", failure);
  }

  static TransportException ofConnecting(Object address, Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof TransportException known) {
        return known;
      }
    }
    String reply = errorReply(failure);
    String hint = reply.isEmpty() ? Hints.forConnecting(failure) : Hints.forReply(reply);
    String message =
        "Cannot connect to Redis at " + address + ": " + withoutFullStop(describe(failure)) + hint;
    boolean refused = (!reply.isEmpty() && !isPassing(reply)) || isAboutACertificate(failure);
    TransportException classified =
        new TransportException(refused ? Kind.REFUSED : Kind.NOT_SENT, message, reply, failure);
    classified.loginRefused = refused;
    return classified;
  }

  /** A Sentinel's refusal of the login, where the usual advice would mislead. */
  TransportException ofSentinel(Address sentinel) {
    if (!loginRefused || reply.isEmpty()) {
      return this;
    }
    String message =
        "The Sentinel at "
            + sentinel
            + " refused the login: "
            + withoutFullStop(reply)
            + ". Sentinels have credentials of their own: give them in the URL's options"
            + " sentinelPassword and sentinelUsername";
    return new TransportException(kind, message, reply, getCause());
  }

  static boolean isAboutACertificate(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof CertificateException) {
        return true;
      }
    }
    return false;
  }

  /** This failure as seen by a call that was only waiting for its way to Redis. */
  TransportException beforeSending() {
    return kind == Kind.UNANSWERED
        ? new TransportException(Kind.NOT_SENT, String.valueOf(getMessage()), reply, getCause())
        : this;
  }

  public Kind kind() {
    return kind;
  }

  /** Whether this attempt may have changed the store. */
  public boolean mayHaveRun() {
    return kind == Kind.UNANSWERED || kind == Kind.UNACKNOWLEDGED;
  }

  /** The first word of the server's error, such as OOM or NOPERM; empty if there was none. */
  public String code() {
    return codeOf(reply);
  }

  /** The server's error in full; empty if there was none. */
  public String reply() {
    return reply;
  }

  /** Whether a login, a certificate or a command was refused, and not what the call asked for. */
  public boolean isDenial() {
    return loginRefused || DENIAL.matcher(reply).find();
  }

  public boolean isTimeout() {
    return getCause() instanceof TimeoutException;
  }

  private static boolean isPassing(String reply) {
    return PASSING.contains(codeOf(reply)) || reply.startsWith("ERR max number of clients");
  }

  private static String codeOf(String reply) {
    Matcher code = CODE.matcher(reply);
    return code.find() ? code.group(1) : "";
  }

  private static String errorReply(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof RedisCommandExecutionException) {
        return String.valueOf(cause.getMessage()).strip();
      }
    }
    return "";
  }

  private static String describe(Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    return root.getMessage() == null ? root.getClass().getSimpleName() : root.getMessage();
  }

  private static String withoutFullStop(String text) {
    return text.replaceAll("\\.$", "");
  }
}
