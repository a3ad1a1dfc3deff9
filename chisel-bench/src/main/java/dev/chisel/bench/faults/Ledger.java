package dev.chisel.bench.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chisel.bench.faults.Line.Fact;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * A file outside Redis that every process appends to. Each line is one unbuffered write in append
 * mode, so lines never interleave, survive SIGKILL, and stand in the order in which they happened.
 */
final class Ledger implements AutoCloseable {
  private final String process;
  // Not a channel, which the interrupt of a step would close.
  private final FileOutputStream file;

  Ledger(Path path, String process) throws IOException {
    this.process = process;
    this.file = new FileOutputStream(path.toFile(), true);
  }

  static List<Line> read(Path path) throws IOException {
    try (Stream<String> lines = Files.lines(path)) {
      return lines.map(Line::parse).toList();
    }
  }

  String process() {
    return process;
  }

  void note(Fact fact, String runId, String value) {
    append(new Line(fact, process, runId, "", 0, 0, value, ""));
  }

  void note(Fact fact, String runId, int step) {
    append(new Line(fact, process, runId, "", step, 0, "", ""));
  }

  void append(Line line) {
    try {
      file.write(line.format().getBytes(UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
