package dev.chisel.redis.internal.script;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chisel.redis.internal.connection.Script;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Links {@code main.lua} and its modules into the one script that every call runs.
 *
 * <p>Redis evaluates a script from the top on each call, and keeps nothing between calls. So that a
 * call creates only the functions that it needs, each module becomes a numbered branch of one
 * function, taken when the module is first used.
 *
 * <p>{@code include('file')} stands for that file's text, and {@code op.NAME} for the number of an
 * {@link Operation}.
 */
public final class StoreScript {
  private static final Pattern MODULE_NAME =
      Pattern.compile("(?<=\\buse\\(|\\bused\\[)'([a-z/]+)'");
  private static final Pattern INCLUDE = Pattern.compile("\\binclude\\('([a-z/]+)'\\)");
  private static final Pattern OPERATION_NAME = Pattern.compile("\\bop\\.([A-Z_]+)");

  private static final String FRAME =
      """
      local used, use
      local function evaluate(module)
      %s
      end
      function use(module)
        used = used or { %s }
        local value = used[module]
        if not value then
          value = evaluate(module)
          used[module] = value
        end
        return value
      end
      %s""";

  public static final Script SCRIPT = new Script(source());

  /** Reads a slice of a reply that the script has set aside. */
  public static final Script SLICE = new Script(read("slice"));

  private final List<String> modules = new ArrayList<>();
  private final Inliner inliner = new Inliner(read(Inliner.LAYOUT));

  private StoreScript() {}

  static String source() {
    return new StoreScript().link();
  }

  private String link() {
    for (Operation operation : Operation.values()) {
      modules.add(operation.module());
    }
    String main = compile("main");
    List<String> branches = new ArrayList<>();
    // Compiling a module may add to the list.
    while (branches.size() < modules.size()) {
      branches.add(compile(modules.get(branches.size())));
    }
    return FRAME.formatted(choose(branches, 1), "nil,".repeat(modules.size()), main);
  }

  private String compile(String module) {
    String code =
        OPERATION_NAME
            .matcher(inliner.inline(withIncludes(module)))
            .replaceAll(name -> String.valueOf(Operation.valueOf(name.group(1)).number()));
    return MODULE_NAME.matcher(code).replaceAll(name -> String.valueOf(numberOf(name.group(1))));
  }

  private static String withIncludes(String module) {
    return INCLUDE
        .matcher(read(module))
        .replaceAll(name -> Matcher.quoteReplacement("\n" + withIncludes(name.group(1))));
  }

  private int numberOf(String module) {
    if (!modules.contains(module)) {
      modules.add(module);
    }
    return modules.indexOf(module) + 1;
  }

  /** Returns a binary search among branches that are numbered from {@code first}. */
  private static String choose(List<String> branches, int first) {
    int half = branches.size() / 2;
    if (half == 0) {
      return branches.get(0);
    }
    return "if module < "
        + (first + half)
        + " then\n"
        + choose(branches.subList(0, half), first)
        + "else\n"
        + choose(branches.subList(half, branches.size()), first + half)
        + "end\n";
  }

  /** Line ends are made uniform, so that every build has the same script. */
  private static String read(String module) {
    try (InputStream file = StoreScript.class.getResourceAsStream(module + ".lua")) {
      if (file == null) {
        throw new IllegalStateException("The jar of chisel-redis lacks " + module + ".lua");
      }
      return new String(file.readAllBytes(), UTF_8).replace("\r\n", "\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
