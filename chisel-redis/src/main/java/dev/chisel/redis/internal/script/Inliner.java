package dev.chisel.redis.internal.script;

import java.util.HashMap;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Spares each call the allocations that a module's top level would make. The files are plain Lua,
 * and mean the same without this.
 *
 * <ul>
 *   <li>A constant such as {@code local PAGE = 100} is replaced by its literal, since a function
 *       that refers to a local needs an upvalue for it.
 *   <li>A name of the layout, such as {@code layout.leases}, is replaced by its text.
 *   <li>The table that a module returns is created at its final size.
 * </ul>
 */
final class Inliner {
  static final String LAYOUT = "lib/layout";

  private static final Pattern COMMENT = Pattern.compile("(?s)--\\[\\[.*?]]|(?m)(?:^| )-- [^\n]*");
  private static final Pattern CONSTANT =
      Pattern.compile("(?m)^local ([A-Z_]+) = (\\d+(?:e\\d+)?|'[^']*')\n");
  private static final Pattern LAYOUT_ENTRY = Pattern.compile("(?m)^  (\\w+) = ('[^']*'),\n");
  private static final Pattern LAYOUT_GROUP = Pattern.compile("(?ms)^  (\\w+) = \\{(.*?)}");
  private static final Pattern GROUP_ENTRY = Pattern.compile("(\\w+) = ('[^']*')");
  private static final Pattern LAYOUT_NAME =
      Pattern.compile("(?:\\blayout|use\\('" + LAYOUT + "'\\))\\.(\\w+(?:\\.[A-Z]+)?)");
  private static final String LAYOUT_IMPORT = "local layout = use('" + LAYOUT + "')\n";
  private static final Pattern RETURNED_TABLE = Pattern.compile("\nreturn (\\w+)\n$");

  private final String layout;
  private final Map<String, String> names = new HashMap<>();

  Inliner(String layout) {
    this.layout = layout;
    LAYOUT_ENTRY.matcher(layout).results().forEach(name -> names.put(name.group(1), name.group(2)));
    for (MatchResult group : LAYOUT_GROUP.matcher(layout).results().toList()) {
      GROUP_ENTRY
          .matcher(group.group(2))
          .results()
          .forEach(name -> names.put(group.group(1) + "." + name.group(1), name.group(2)));
    }
  }

  String inline(String module) {
    String code = module.equals(layout) ? LAYOUT_ENTRY.matcher(module).replaceAll("") : module;
    return sizeTable(inlineNames(inlineConstants(COMMENT.matcher(code).replaceAll(""))));
  }

  private static String inlineConstants(String module) {
    String code = CONSTANT.matcher(module).replaceAll("");
    for (MatchResult constant : CONSTANT.matcher(module).results().toList()) {
      // A field of the same name stays as it is.
      String use = "(?<![\\w.'])" + constant.group(1) + "\\b(?! = )";
      code = code.replaceAll(use, Matcher.quoteReplacement(constant.group(2)));
    }
    return code;
  }

  private String inlineNames(String module) {
    String code =
        LAYOUT_NAME
            .matcher(module)
            .replaceAll(
                name -> Matcher.quoteReplacement(names.getOrDefault(name.group(1), name.group())));
    return code.contains("layout.") ? code : code.replace(LAYOUT_IMPORT, "");
  }

  private static String sizeTable(String module) {
    Matcher returned = RETURNED_TABLE.matcher(module);
    if (!returned.find()) {
      return module;
    }
    String table = returned.group(1);
    StringJoiner fields = new StringJoiner(", ", "local " + table + " = { ", " }\n");
    Pattern.compile("(?m)^(?:function )?" + table + "\\.(\\w+)")
        .matcher(module)
        .results()
        .forEach(field -> fields.add(field.group(1) + " = nil"));
    return module.replace("local " + table + " = {}\n", fields.toString());
  }
}
