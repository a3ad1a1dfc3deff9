package dev.chisel.studio.internal.server;

import dev.chisel.studio.internal.http.HttpRequest;
import dev.chisel.studio.internal.http.Problem;
import dev.chisel.studio.internal.http.Problem.Code;
import dev.chisel.studio.internal.http.Reply;
import dev.chisel.studio.internal.http.Router;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves the dashboard from the jar. */
final class DashboardFiles {
  private static final String ROOT = "/dev/chisel/studio/internal/ui";

  /** Has no room for a dot in a folder's name, so no path leads out of the root. */
  private static final Pattern FILE =
      Pattern.compile("(?:/[a-z]+){0,2}/[a-z-]+(?:\\.umd)?\\.([a-z]+)");

  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html; charset=utf-8",
          "js", "text/javascript; charset=utf-8",
          "css", "text/css; charset=utf-8",
          "svg", "image/svg+xml");

  private DashboardFiles() {}

  static Reply serve(HttpRequest request) throws IOException {
    String path = request.path().equals("/") ? "/index.html" : request.path();
    Matcher file = FILE.matcher(path);
    String type = file.matches() ? TYPES.get(file.group(1)) : null;
    try (InputStream content =
        type == null ? null : DashboardFiles.class.getResourceAsStream(ROOT + path)) {
      if (type == null || content == null) {
        throw new Problem(
            Code.UNKNOWN_ROUTE,
            "There is no page " + Problem.quote(path) + ". The API is under /api/.");
      }
      if (request.isChange()) {
        throw Router.wrongMethod(request, "GET");
      }
      return new Reply.Whole(200, type, Map.of(), content.readAllBytes());
    }
  }
}
