package dev.chisel.redis.internal.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lettuce.core.RedisURI;
import io.lettuce.core.SslVerifyMode;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A Redis URL as people type it. {@link java.net.URI} refuses passwords that were pasted without
 * escaping and hosts with underscores, and quotes the password when it does.
 *
 * <p>No message repeats any part of the text: in a mistyped URL, any part may be the password.
 */
final class RedisUrl {
  private static final Pattern SCHEME = Pattern.compile("([A-Za-z][A-Za-z0-9+.-]*)://");
  private static final Pattern QUOTED = Pattern.compile("([\"'`])(.*)\\1|[\\p{Pi}<](.*)[\\p{Pf}>]");

  /** A scheme that is not at the start, or lacks a slash or the colon. It would pass for a user. */
  private static final Pattern STRAY_SCHEME =
      Pattern.compile(
          "(?i)(.(redis|valkey)[a-z+-]*://|^(rediss|valkeys):(?!//)|^(redis|valkey)[a-z+-]*(:/(?!/)|//)).*@");

  private static final Pattern AFTER_CREDENTIALS =
      Pattern.compile("([^/?#]*)(?:/([^?#]*))?(?:\\?([^#]*))?(?:#(.*))?", Pattern.DOTALL);
  private static final Pattern HOST =
      Pattern.compile("(?:\\[([0-9A-Fa-f:.]+)]|([\\w.-]+))(?::(\\d{1,5}))?");
  private static final Pattern MARGINS = Pattern.compile("^[\\s\\h\\p{Cf}]+|[\\s\\h\\p{Cf}]+$");

  /** Each spelling of a scheme, and the one that it stands for. */
  private static final Map<String, String> SCHEMES =
      Map.of(
          "redis",
          "redis",
          "valkey",
          "redis",
          "rediss",
          "rediss",
          "valkeys",
          "rediss",
          "redis+ssl",
          "rediss",
          "redis+tls",
          "rediss",
          "redis-sentinel",
          "redis-sentinel",
          "valkey-sentinel",
          "redis-sentinel",
          "rediss-sentinel",
          "rediss-sentinel",
          "valkeys-sentinel",
          "rediss-sentinel");

  private final String scheme;
  private final String username;
  private final String password;
  private final List<Address> hosts;
  private final UrlOptions options;
  private final int database;
  private final String primaryName;
  private final SslVerifyMode verification;

  private RedisUrl(String scheme, String credentials, Matcher rest) {
    this.scheme = scheme;
    int colon = credentials.indexOf(':');
    username = decode(credentials.substring(0, Math.max(0, colon)));
    password = decode(credentials.substring(colon + 1));
    hosts = Arrays.stream(rest.group(1).split(",", -1)).map(this::host).distinct().toList();
    options = new UrlOptions(Objects.toString(rest.group(3), ""));
    String path = Objects.toString(rest.group(2), "").replaceAll("/+$", "");
    database = database(path);
    primaryName = option("sentinelMasterId", decode(Objects.toString(rest.group(4), "")));
    verification = verification(option("verifyPeer", "full"));
    if (isSentinel() == primaryName.isEmpty()) {
      throw invalid(
          isSentinel()
              ? "it must name the primary, as in redis-sentinel://host:26379#mymaster"
              : "only a redis-sentinel:// URL names a primary");
    }
    if (!isTls() && (options.get("cacert").isPresent() || options.get("verifyPeer").isPresent())) {
      throw invalid("cacert and verifyPeer need TLS, which rediss:// turns on");
    }
    if (trustedCertificates().filter(file -> !Files.isReadable(file)).isPresent()) {
      throw invalid("the file that cacert names cannot be read");
    }
  }

  static RedisUrl parse(String typed) {
    String text = MARGINS.matcher(typed).replaceAll("");
    Matcher quoted = QUOTED.matcher(text);
    if (quoted.matches()) {
      text = Objects.toString(quoted.group(2), quoted.group(3)).strip();
    }
    if (STRAY_SCHEME.matcher(text).find()) {
      throw invalid(
          "it must begin with its scheme and ://, and have them once. Separate several hosts with"
              + " commas after the @");
    }
    String scheme = "redis";
    Matcher prefix = SCHEME.matcher(text);
    if (prefix.lookingAt()) {
      scheme = prefix.group(1).toLowerCase(Locale.ROOT);
      text = text.substring(prefix.end());
    }
    if (scheme.equals("unix") || scheme.endsWith("socket")) {
      throw invalid("for a Unix socket, pass RedisStore.of a Lettuce client");
    }
    String usualScheme = SCHEMES.get(scheme);
    if (usualScheme == null) {
      throw invalid(
          "its scheme must be one of "
              + new TreeSet<>(SCHEMES.keySet())
              + "; a Cluster needs no scheme of its own");
    }
    int at = text.lastIndexOf('@');
    String credentials = text.substring(0, Math.max(0, at));

    if (UrlOptions.beginIn(credentials)) {
      throw invalid("write @ as %40 in an option, and ? or & as %3F or %26 in a password");
    }
    Matcher rest = AFTER_CREDENTIALS.matcher(text.substring(at + 1));
    if (!rest.matches() || rest.group(1).isEmpty()) {
      throw invalid("it names no host");
    }
    return new RedisUrl(usualScheme, credentials, rest);
  }

  List<Address> hosts() {
    return hosts;
  }

  boolean isSentinel() {
    return scheme.endsWith("-sentinel");
  }

  int database() {
    return database;
  }

  String primaryName() {
    return primaryName;
  }

  Optional<Path> trustedCertificates() {
    return options.get("cacert").map(Path::of);
  }

  /** The hosts, if a server's certificate must have one of them. */
  List<String> namesToVerify() {
    return isTls() && verification == SslVerifyMode.FULL
        ? hosts.stream().map(Address::host).toList()
        : List.of();
  }

  /** How to log in at {@code node}. Sentinels have credentials of their own and no databases. */
  RedisURI settingsFor(Address node) {
    boolean sentinel = isSentinel() && hosts.contains(node);
    RedisURI.Builder uri =
        RedisURI.Builder.redis(node.host(), node.port())
            .withSsl(isTls())
            .withVerifyPeer(verification)
            .withDatabase(sentinel ? 0 : database);
    String user = sentinel ? option("sentinelUsername", "") : username;
    String secret = sentinel ? option("sentinelPassword", "") : password;
    if (!user.isEmpty()) {
      uri.withAuthentication(user, secret.toCharArray());
    } else if (!secret.isEmpty()) {
      uri.withPassword(secret.toCharArray());
    }
    options.get("clientName").ifPresent(uri::withClientName);
    return uri.build();
  }

  /** The URL without credentials or options. */
  @Override
  public String toString() {
    return scheme
        + "://"
        + Address.join(hosts)
        + (database == 0 ? "" : "/" + database)
        + (isSentinel() ? "#" + primaryName : "");
  }

  private boolean isTls() {
    return scheme.startsWith("rediss");
  }

  private String option(String name, String otherwise) {
    return options.get(name).orElse(otherwise);
  }

  private Address host(String text) {
    Matcher host = HOST.matcher(text.strip());
    if (!host.matches()) {
      throw invalid("a host must look like name, name:6379 or [::1]:6379");
    }
    int port = isSentinel() ? RedisURI.DEFAULT_SENTINEL_PORT : RedisURI.DEFAULT_REDIS_PORT;
    if (host.group(3) != null) {
      port = Integer.parseInt(host.group(3));
    }
    if (port < 1 || port > 65_535) {
      throw invalid("a port must be between 1 and 65535");
    }
    return new Address(host.group(1) == null ? host.group(2) : host.group(1), port);
  }

  private int database(String path) {
    List<Integer> given =
        Stream.of(
                Optional.of(path).filter(text -> !text.isEmpty()),
                options.get("database"),
                options.get("db"))
            .flatMap(Optional::stream)
            .map(RedisUrl::databaseNumber)
            .distinct()
            .toList();
    if (given.size() > 1) {
      throw invalid("it names two databases");
    }
    return given.isEmpty() ? 0 : given.get(0);
  }

  private static int databaseNumber(String text) {
    if (!text.matches("\\d{1,9}")) {
      throw invalid("the database, after the hosts, must be a number");
    }
    return Integer.parseInt(text);
  }

  private static SslVerifyMode verification(String text) {
    return Arrays.stream(SslVerifyMode.values())
        .filter(mode -> mode.name().equalsIgnoreCase(text))
        .findFirst()
        .orElseThrow(() -> invalid("verifyPeer must be FULL, CA or NONE"));
  }

  /** Undoes percent-encoding. Text that is not validly encoded was meant as it stands. */
  static String decode(String text) {
    if (!text.replaceAll("%\\p{XDigit}{2}", "").contains("%")) {
      String decoded = URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
      if (decoded.indexOf('\uFFFD') < 0) {
        return decoded;
      }
    }
    return text;
  }

  static IllegalArgumentException invalid(String why) {
    return new IllegalArgumentException(
        "The Redis URL is not valid: "
            + why
            + ". The usual form is redis://user:password@host:6379/0");
  }
}
