package dev.chisel.redis.internal.connection;

import io.lettuce.core.RedisCommandTimeoutException;
import io.netty.handler.ssl.SslHandshakeTimeoutException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;
import javax.net.ssl.SSLException;

/** Says what to do about the usual mistakes. A hint is empty, or continues a message. */
final class Hints {
  /** HELLO came with Redis 6.0, and needed an argument until 6.2. */
  private static final Pattern TOO_OLD =
      Pattern.compile("(?i)(unknown command|wrong number of arguments for) .?hello");

  /**
   * A TLS server that is sent plain text hangs up, or answers with an alert, whose first byte is
   * 21.
   */
  private static final Pattern HUNG_UP =
      Pattern.compile(
          "(?i)connection (reset|closed)|broken pipe|disconnected|not connected|first byte: 21");

  private Hints() {}

  static String forReply(String reply) {
    if (TOO_OLD.matcher(reply).find()) {
      return ". Chisel needs Redis 6.2 or later, with the command HELLO";
    }
    if (reply.contains("command called from")) {
      return ". Chisel needs Redis 6.2 or later, with no data command renamed";
    }
    if (reply.matches("(?is)ERR unknown command .?sentinel.*")) {
      return ". It is no Sentinel: use redis://, or name the Sentinels, whose usual port is 26379";
    }
    if (reply.contains("SELECT is not allowed")) {
      return ". A Cluster has only database 0: use a prefix instead";
    }
    if (reply.startsWith("NOAUTH")) {
      return ". Give the password in the URL, as in redis://:password@host";
    }
    if (reply.contains("undeclared key")) {
      return ". Start Dragonfly with --default_lua_flags=allow-undeclared-keys";
    }
    if (reply.startsWith("NOPERM") || reply.contains("user executing the script")) {
      return ". ACL LOG shows what the user lacks";
    }
    return "";
  }

  static String forConnecting(Throwable failure) {
    String hint = "";
    // The deepest cause that is known says the most.
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof CertificateException) {
        return ". The URL must use a name that the server's certificate has, and its issuer must be"
            + " in the JVM's trust store or in the file that ?cacert= names";
      }
      if (cause instanceof ConnectException
          || cause instanceof NoRouteToHostException
          || cause instanceof UnknownHostException) {
        return ". Check the URL's host and port, and that Redis is running";
      }
      if (cause instanceof TimeoutException
          || cause instanceof RedisCommandTimeoutException
          || cause instanceof SslHandshakeTimeoutException) {
        return ". Check the address, and that the URL is rediss:// only if the port uses TLS";
      }
      if (cause instanceof SSLException) {
        hint =
            ". Check that the port uses TLS. If it wants a client certificate, pass RedisStore.of"
                + " a Lettuce client that has one";
      } else if (HUNG_UP.matcher(String.valueOf(cause.getMessage())).find()) {
        hint = ". The server hung up. If the port uses TLS, the URL must begin with rediss://";
      }
    }
    return hint;
  }
}
