package dev.chisel.studio.internal.http;

import static java.util.Comparator.comparingInt;

import dev.chisel.studio.internal.http.Problem.Code;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds a request's route. A slash in an id or a name may be encoded, which is never ambiguous, or
 * bare, as people type it and some proxies pass it on; then the most specific route wins.
 */
public final class Router {
  private static final Pattern VARIABLE = Pattern.compile("\\{(\\w+)}");
  private static final int LONGEST_PATH = 8192;

  private final List<Reading> readings = new ArrayList<>();

  public Router(List<Route> routes) {
    routes.forEach(route -> readings.add(Reading.of(route, false)));
    routes.stream()
        .sorted(comparingInt(route -> -VARIABLE.matcher(route.path()).replaceAll("").length()))
        .forEach(route -> readings.add(Reading.of(route, true)));
  }

  public Reply serve(HttpRequest request) throws IOException {
    String path = request.path().replaceFirst("/$", "");
    if (path.length() > LONGEST_PATH) {
      throw new Problem(Code.INVALID_REQUEST, "The path is longer than 8,192 characters.");
    }
    String method = request.method().equals("HEAD") ? "GET" : request.method();
    Set<String> allowed = new TreeSet<>();
    for (Reading reading : readings) {
      Matcher match = reading.pattern().matcher(path);
      if (!match.matches() || (reading.swallowsAnyEnding() && !allowed.isEmpty())) {
        continue;
      }
      if (reading.route().method().equals(method)) {
        return serve(request, reading.route(), match);
      }
      allowed.add(reading.route().method());
    }
    if (allowed.isEmpty()) {
      throw new Problem(
          Code.UNKNOWN_ROUTE,
          "There is no route " + Problem.quote(path) + ". See /api/openapi.yaml for all of them.");
    }
    throw wrongMethod(request, String.join(", ", allowed));
  }

  public static Problem wrongMethod(HttpRequest request, String allowed) {
    return new Problem(
            Code.WRONG_METHOD,
            "%s takes %s, not %s."
                .formatted(Problem.quote(request.path()), allowed, request.method()))
        .header("Allow", allowed);
  }

  private static Reply serve(HttpRequest request, Route route, Matcher match) throws IOException {
    Map<String, String> variables = new HashMap<>();
    VARIABLE
        .matcher(route.path())
        .results()
        .map(variable -> variable.group(1))
        .forEach(name -> variables.put(name, UrlText.ofPath(match.group(name))));
    Call call = new Call(request, variables, request.query(route.parameters()));
    if (request.isChange() && !route.takesBody()) {
      call.refuseBody();
    }
    return route.action().serve(call);
  }

  /** One way to read a path as a route. */
  private record Reading(Route route, Pattern pattern, boolean bareSlashes) {
    static Reading of(Route route, boolean bareSlashes) {
      String regex =
          VARIABLE
              .matcher(route.path().replace(".", "\\."))
              .replaceAll(
                  name ->
                      bareSlashes && !name.group(1).equals("runId") ? "(?<$1>.+)" : "(?<$1>[^/]+)");
      return new Reading(route, Pattern.compile(regex, Pattern.DOTALL), bareSlashes);
    }

    boolean swallowsAnyEnding() {
      return bareSlashes && route.path().endsWith("}");
    }
  }
}
