package dev.chisel.redis.internal.script;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The names under one prefix that Java needs; {@code lib/layout.lua} has the rest. Every name is
 * {@code <prefix>:{<scope>}:<suffix>}. A prefix has no brace, so the first brace ends it: no two
 * prefixes share a name, and the scope alone chooses a key's Cluster slot.
 */
public record Namespace(String prefix) {
  /** The scope of what belongs to no workflow. No workflow's scope has this length. */
  public static final String CATALOG = "catalog";

  private static final int LONGEST_PREFIX = 200;
  private static final Pattern FORBIDDEN = Pattern.compile("[{}\\p{Z}\\p{Cc}\\p{Cf}\\p{Cs}]");

  public Namespace {
    requireNonNull(prefix, "prefix");
    if (prefix.isEmpty() || prefix.length() > LONGEST_PREFIX) {
      throw new IllegalArgumentException(
          "A key prefix must have 1 to " + LONGEST_PREFIX + " characters, not " + prefix.length());
    }
    Matcher forbidden = FORBIDDEN.matcher(prefix);
    if (forbidden.find()) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "A key prefix cannot hold a brace, a space or an invisible character, but has U+%04X"
                  + " at index %d. Chisel adds the braces that Redis Cluster needs",
              prefix.codePointAt(forbidden.start()),
              forbidden.start()));
    }
  }

  /** What every key of a scope begins with. */
  public String base(String scope) {
    return prefix + ":{" + scope + "}:";
  }

  /** The key that routes a scope's calls, and never exists. */
  public byte[] absentKey(String scope) {
    return name(scope, "absent");
  }

  public byte[] workChannel(String scope) {
    return name(scope, "work");
  }

  /** The channel on which one worker alone is woken. */
  public byte[] workChannel(String scope, String listener) {
    return name(scope, "work:" + listener);
  }

  public byte[] resultsChannel(String scope) {
    return name(scope, "results");
  }

  public byte[] topicChannel(String topic) {
    return name(CATALOG, "topic:" + topic);
  }

  private byte[] name(String scope, String suffix) {
    return (base(scope) + suffix).getBytes(UTF_8);
  }
}
