package dev.chisel.suite.simulation.loader;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.tree.ClassNode;

/**
 * Loads Chisel's classes afresh, rewriting the engine's. It shares only the report with its parent.
 */
public final class EngineLoader extends ClassLoader {
  private static final String OURS = "dev.chisel.";
  private static final String ENGINE = "dev.chisel.internal.";

  private final Set<String> shared;
  private final List<Patch> patches;

  /**
   * Creates a loader.
   *
   * @throws IllegalStateException if a patch does not fit the engine's code
   */
  public EngineLoader(Set<Class<?>> shared, List<Patch> patches) {
    super(EngineLoader.class.getClassLoader());
    this.shared = shared.stream().map(Class::getName).collect(Collectors.toSet());
    this.patches = patches;
    for (Patch patch : patches) {
      patch.applyTo(read(patch.className()).orElseThrow(patch::doesNotFit));
    }
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (!name.startsWith(OURS) || shared.contains(name)) {
      return super.loadClass(name, resolve);
    }
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      return loaded == null ? findClass(name) : loaded;
    }
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    ClassNode type = read(name).orElseThrow(() -> new ClassNotFoundException(name));
    patches.stream()
        .filter(patch -> patch.className().equals(name))
        .forEach(patch -> patch.applyTo(type));
    if (name.startsWith(ENGINE)) {
      Rewriter.rewrite(type);
    }
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    type.accept(writer);
    byte[] bytes = writer.toByteArray();
    return defineClass(name, bytes, 0, bytes.length);
  }

  private Optional<ClassNode> read(String name) {
    try (InputStream bytes = getParent().getResourceAsStream(name.replace('.', '/') + ".class")) {
      if (bytes == null) {
        return Optional.empty();
      }
      ClassNode type = new ClassNode();
      new ClassReader(bytes).accept(type, 0);
      return Optional.of(type);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
