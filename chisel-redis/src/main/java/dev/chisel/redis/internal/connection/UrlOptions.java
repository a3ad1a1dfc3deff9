package dev.chisel.redis.internal.connection;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** What follows the question mark of a Redis URL. As in Lettuce, & or ; separates options. */
final class UrlOptions {
  private static final List<String> NAMES =
      List.of(
          "cacert",
          "clientName",
          "database",
          "db",
          "libraryName",
          "libraryVersion",
          "sentinelMasterId",
          "sentinelPassword",
          "sentinelUsername",
          "timeout",
          "verifyPeer");

  private static final String KNOWN = "(?i:" + String.join("|", NAMES) + ")=";

  /** Any other semicolon belongs to a value, as it may in a password. */
  private static final Pattern SEPARATOR = Pattern.compile("&|;(?=" + KNOWN + ")");

  /** A known option, or any option that follows a port, a database or what looks like a host. */
  private static final Pattern BEGINNING =
      Pattern.compile(
          String.join(
              "|",
              "[?&]" + KNOWN,
              "(?:^|@)[\\w.,:\\[\\]-]*[\\w\\]](?::\\d+/?|/\\d*)\\?\\w+=",
              "(?:^|@)[\\w.-]+\\?[A-Za-z_]{3,}="));

  private final Map<String, String> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  UrlOptions(String query) {
    for (String pair : SEPARATOR.split(query, -1)) {
      if (!pair.isEmpty()) {
        add(pair.split("=", 2));
      }
    }
  }

  /** Whether options begin somewhere in this part of a URL. */
  static boolean beginIn(String text) {
    return BEGINNING.matcher(text).find();
  }

  Optional<String> get(String name) {
    return Optional.ofNullable(values.get(name));
  }

  private void add(String[] nameAndValue) {
    String name =
        NAMES.stream()
            .filter(known -> nameAndValue.length == 2 && known.equalsIgnoreCase(nameAndValue[0]))
            .findFirst()
            .orElseThrow(
                () ->
                    RedisUrl.invalid(
                        "each option must be name=value, with a name from "
                            + NAMES
                            + ". For TLS, begin with rediss://"));
    boolean holdsAnotherOption = nameAndValue[1].matches("(?s).*[;,?\\s]\\w+=.*");
    if (holdsAnotherOption && !name.equals("sentinelPassword")) {
      throw RedisUrl.invalid("separate options with &, and give each a name from " + NAMES);
    }
    String value = RedisUrl.decode(nameAndValue[1]);
    String earlier = values.put(name, value);
    if (earlier != null && !earlier.equals(value)) {
      throw RedisUrl.invalid("it gives " + name + " twice");
    }
  }
}
