package dev.chisel.manual;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.source.util.JavacTask;
import dev.chisel.manual.ManualPage.Snippet;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/** Gives snippets to javac, each in a package of its own and with its lines where they were. */
final class SnippetCompiler {
  private static final Pattern CLASS =
      Pattern.compile("(?m)^((public |final )*class|sealed interface) ");

  private SnippetCompiler() {}

  /** Returns each error and warning as {@code page:line: message}. */
  static List<String> problems(List<Snippet> snippets) throws IOException {
    String fixture = fixture();
    String assumed = imports(fixture.lines()) + "import static fixture.Fixture.*;";
    List<Source> sources = new ArrayList<>(List.of(new Source("Fixture.java", 1, fixture)));
    for (Snippet snippet : snippets) {
      String code = "package snippet" + sources.size() + ";" + complete(snippet.code(), assumed);
      sources.add(new Source(snippet.file().getFileName().toString(), snippet.line(), code));
    }
    DiagnosticCollector<JavaFileObject> found = new DiagnosticCollector<>();
    List<String> options =
        List.of(
            "-proc:none",
            "-Xlint:rawtypes,unchecked,deprecation",
            "-cp",
            System.getProperty("java.class.path"));
    ((JavacTask)
            ToolProvider.getSystemJavaCompiler().getTask(null, null, found, options, null, sources))
        .analyze();
    return found.getDiagnostics().stream().map(SnippetCompiler::describe).toList();
  }

  private static String complete(List<String> lines, String assumed) {
    String whole = String.join("\n", lines);
    if (whole.contains("static void main(")) {
      return whole;
    }
    if (CLASS.matcher(whole).find()) {
      return assumed + whole;
    }
    return assumed
        + imports(lines.stream())
        + "class Snippet { void run() throws Exception {"
        + whole.replaceAll("(?m)^import .*", "")
        + "\n}}";
  }

  private static String imports(Stream<String> lines) {
    return lines.filter(line -> line.startsWith("import ")).collect(Collectors.joining());
  }

  private static String describe(Diagnostic<? extends JavaFileObject> problem) {
    String where =
        problem.getSource() instanceof Source source
            ? source.page + ":" + (source.firstLine + problem.getLineNumber() - 1)
            : "javac";
    return where + ": " + problem.getMessage(Locale.ROOT);
  }

  private static String fixture() throws IOException {
    try (InputStream source = SnippetCompiler.class.getResourceAsStream("Fixture.java")) {
      return new String(source.readAllBytes(), UTF_8);
    }
  }

  private static final class Source extends SimpleJavaFileObject {
    private final String page;
    private final int firstLine;
    private final String code;

    Source(String page, int firstLine, String code) {
      super(URI.create("snippet:/" + page + "/" + firstLine), Kind.SOURCE);
      this.page = page;
      this.firstLine = firstLine;
      this.code = code;
    }

    @Override
    public CharSequence getCharContent(boolean ignoreEncodingErrors) {
      return code;
    }

    @Override
    public boolean isNameCompatible(String simpleName, Kind kind) {
      return !simpleName.endsWith("-info");
    }
  }
}
