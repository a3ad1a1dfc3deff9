package dev.chisel.compatibility;

import static java.time.Duration.ofMinutes;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.core.Appender;
import dev.chisel.testbed.ChildProcess;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The last release, built from the git history and kept under {@code target}. */
final class Release {
  static final String COMMIT = "90fc1da897a99a861026bcccec53899b57e9e052";
  static final String VERSION = "0.1.0";
  static final List<String> MODULES = List.of("chisel-core", "chisel-redis", "chisel-studio");
  static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

  private static final Path TARGET = Path.of("target").toAbsolutePath();
  private static final Path TREE = TARGET.resolve("release-" + COMMIT);
  private static final Path BUILT = TREE.resolve("built");
  private static final Path SHOP_SOURCES = Path.of("src/main/java/dev/chisel/compatibility/shop");

  private static Release instance;

  private final List<Path> jars = new ArrayList<>();
  private final Path shopClasses;

  private Release() throws IOException {
    for (String module : MODULES) {
      jars.add(file(module + "/target/" + module + "-" + VERSION + ".jar"));
      for (String jar :
          Files.readString(file(module + "/target/libraries")).split(File.pathSeparator, -1)) {
        jars.add(Path.of(jar));
      }
    }
    shopClasses = compileShop();
  }

  /** Builds the release if need be. Without its commit the test is skipped, or in CI fails. */
  static synchronized Release get() throws IOException {
    if (instance == null) {
      if (!Files.exists(BUILT)) {
        requireHistory();
        build();
      }
      instance = new Release();
    }
    return instance;
  }

  /** A file of the release, by its path in the repository. */
  Path file(String path) {
    return TREE.resolve(path);
  }

  /** The shop as compiled against the release, and the jars of one version. */
  List<Path> classPathOn(Version version) {
    List<Path> path = new ArrayList<>(List.of(shopClasses));
    if (version == Version.RELEASED) {
      path.addAll(jars);
      path.addAll(List.of(jarOf(LoggerContext.class), jarOf(Appender.class)));
    } else {
      Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
          .map(entry -> Path.of(entry).toAbsolutePath())
          .filter(entry -> !entry.startsWith(TARGET))
          .forEach(path::add);
    }
    return path.stream().distinct().toList();
  }

  private static void requireHistory() {
    boolean present = exitCodeOf("sh", "-c", "git cat-file -e " + COMMIT + "^{commit}") == 0;
    String advice =
        "The tests of compatibility need git and the released commit "
            + COMMIT
            + ". Use a full clone, or run: git fetch --unshallow";
    if (!present && System.getenv("CI") != null) {
      throw new IllegalStateException(advice);
    } else if (!present) {
      System.err.println("Skipped. " + advice);
    }
    assumeTrue(present, advice);
  }

  private static void build() throws IOException {
    Files.createDirectories(TREE);
    String archive = TREE.resolve("sources.tar").toString();
    run("git", "-C", ROOT.toString(), "archive", "-o", archive, COMMIT);
    run("tar", "-xf", archive, "-C", TREE.toString());
    String home = System.getProperty("maven.home");
    List<String> maven =
        new ArrayList<>(List.of(home == null ? "mvn" : Path.of(home, "bin", "mvn").toString()));
    if (System.getProperty("maven.repo.local") != null) {
      maven.add("-Dmaven.repo.local=" + System.getProperty("maven.repo.local"));
    }
    maven.addAll(List.of("-B", "-q", "-f", TREE.resolve("pom.xml").toString()));
    maven.addAll(List.of("-Dquick", "-Dmaven.test.skip", "-pl", String.join(",", MODULES), "-am"));
    maven.addAll(List.of("package", "dependency:build-classpath", "-DincludeScope=runtime"));
    maven.addAll(List.of("-DexcludeGroupIds=dev.chisel", "-Dmdep.outputFile=target/libraries"));
    run(maven.toArray(String[]::new));
    Files.createFile(BUILT);
  }

  private Path compileShop() throws IOException {
    Path classes = Files.createDirectories(TARGET.resolve("shop-compiled-against-release"));
    Files.copy(
        TARGET.resolve("classes/logback.xml"),
        classes.resolve("logback.xml"),
        StandardCopyOption.REPLACE_EXISTING);
    String classPath =
        jars.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator));
    List<String> arguments =
        new ArrayList<>(List.of("-proc:none", "-d", classes.toString(), "-cp", classPath));
    try (Stream<Path> sources = Files.list(SHOP_SOURCES)) {
      sources.forEach(source -> arguments.add(source.toString()));
    }
    StringWriter errors = new StringWriter();
    PrintWriter output = new PrintWriter(errors);
    ToolProvider javac = ToolProvider.findFirst("javac").orElseThrow();
    if (javac.run(output, output, arguments.toArray(String[]::new)) != 0) {
      throw new IllegalStateException("The shop does not compile against the release:\n" + errors);
    }
    return classes;
  }

  private static int exitCodeOf(String... command) {
    try (ChildProcess process = ChildProcess.start(List.of(command))) {
      return process.awaitExit(ofMinutes(1));
    }
  }

  private static void run(String... command) {
    try (ChildProcess process = ChildProcess.start(List.of(command))) {
      if (process.awaitExit(ofMinutes(10)) != 0) {
        throw new IllegalStateException(
            String.join(" ", command) + " failed:\n" + String.join("\n", process.output()));
      }
    }
  }

  private static Path jarOf(Class<?> type) {
    try {
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }
}
