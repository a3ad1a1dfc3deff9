package dev.chisel.testbed;

import static java.util.stream.Collectors.joining;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A main class running in a JVM of its own, on this JVM's class path. */
public final class ChildJvm extends ChildProcess {
  private ChildJvm(List<String> command) {
    super(command);
  }

  /** Starts {@code main} with options that favour a quick start. */
  public static ChildJvm start(Class<?> main, String... arguments) {
    return builder(main).start(arguments);
  }

  public static Builder builder(Class<?> main) {
    return new Builder(main);
  }

  /** Options for a child JVM. */
  public static final class Builder {
    private final Class<?> main;
    private final List<String> options = new ArrayList<>();
    private List<String> tuning = List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");
    private String classPath = System.getProperty("java.class.path");
    private Path javaHome = Path.of(System.getProperty("java.home"));

    private Builder(Class<?> main) {
      this.main = main;
    }

    /** Adds JVM options, such as {@code -Xmx256m}. */
    public Builder options(String... jvmOptions) {
      options.addAll(List.of(jvmOptions));
      return this;
    }

    /** Keeps the JVM's own compilers and collector, as a measurement needs. */
    public Builder fullSpeed() {
      tuning = List.of();
      return this;
    }

    /** Puts a directory or jar ahead of the class path. */
    public Builder classPathFirst(Path entry) {
      classPath = entry + File.pathSeparator + classPath;
      return this;
    }

    /** Uses these directories and jars in place of this JVM's class path. */
    public Builder classPath(List<Path> entries) {
      classPath = entries.stream().map(Path::toString).collect(joining(File.pathSeparator));
      return this;
    }

    /** Uses another JDK than the current one. */
    public Builder javaHome(Path home) {
      javaHome = home;
      return this;
    }

    public ChildJvm start(String... arguments) {
      List<String> command = new ArrayList<>();
      command.add(javaHome.resolve("bin").resolve("java").toString());
      command.addAll(tuning);
      for (String name : List.of(RedisBinary.PROPERTY, RedisContainer.PROPERTY)) {
        if (System.getProperty(name) != null) {
          command.add("-D" + name + "=" + System.getProperty(name));
        }
      }
      command.addAll(options);
      command.addAll(List.of("-cp", classPath, main.getName()));
      command.addAll(List.of(arguments));
      return new ChildJvm(command);
    }
  }
}
