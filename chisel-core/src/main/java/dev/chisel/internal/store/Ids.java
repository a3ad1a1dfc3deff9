package dev.chisel.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.regex.Pattern;

/**
 * Makes and reads identifiers. All are lower-case letters and digits, so no user text shapes one.
 *
 * <p>A run id is its workflow's scope or a {@linkplain Partitions partition's}, a hyphen, and a
 * local part. These derivations are part of the stored format.
 */
public final class Ids {
  public static final int SCOPE_LENGTH = 10;

  private static final int RANDOM_LENGTH = 20;
  private static final int DERIVED_LENGTH = 26;
  static final String DIGITS = "0123456789abcdefghjkmnpqrstvwxyz";
  private static final Pattern RUN_ID = Pattern.compile("[0-9a-z]{10}-[0-9a-z]{1,40}");
  private static final SecureRandom RANDOM = new SecureRandom();

  private Ids() {}

  public static String scope(String workflowId) {
    return encode(sha256(workflowId), SCOPE_LENGTH);
  }

  public static boolean isRunId(String text) {
    return RUN_ID.matcher(text).matches();
  }

  public static String scopeOf(String runId) {
    return runId.substring(0, SCOPE_LENGTH);
  }

  public static String runId(String scope, String localPart) {
    return scope + '-' + localPart;
  }

  public static String localPart(String runId) {
    return runId.substring(SCOPE_LENGTH + 1);
  }

  /** Returns the local part of the run with an own id. */
  public static String ownLocalPart(String externalId) {
    return derive("own", externalId);
  }

  /** Returns 100 random bits. */
  public static String random() {
    byte[] bytes = new byte[14];
    RANDOM.nextBytes(bytes);
    return encode(bytes, RANDOM_LENGTH);
  }

  /** Returns 130 bits that depend only on the parts. Never equal to a random value. */
  public static String derive(String... parts) {
    StringBuilder text = new StringBuilder();
    for (String part : parts) {
      text.append(part.length()).append(':').append(part);
    }
    return encode(sha256(text.toString()), DERIVED_LENGTH);
  }

  private static String encode(byte[] bytes, int length) {
    char[] text = new char[length];
    for (int i = 0; i < length; i++) {
      int at = i * 5 / 8;
      int pair = (bytes[at] & 0xff) << 8 | (bytes[at + 1] & 0xff);
      text[i] = DIGITS.charAt((pair >> (11 - i * 5 % 8)) & 31);
    }
    return new String(text);
  }

  private static byte[] sha256(String text) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JVM has SHA-256", e);
    }
  }
}
