package dev.chisel.studio.internal.server;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import dev.chisel.studio.internal.api.Refusals;
import dev.chisel.studio.internal.http.HttpRequest;
import dev.chisel.studio.internal.http.Patience;
import dev.chisel.studio.internal.http.Problem;
import dev.chisel.studio.internal.http.Problem.Code;
import dev.chisel.studio.internal.http.Reply;
import dev.chisel.studio.internal.http.Route;
import dev.chisel.studio.internal.http.Router;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;

/** Takes a request through the guards to the API or to the dashboard's files. */
final class Dispatcher implements HttpHandler {
  private final Settings settings;
  private final Router router;
  private final Patience patience;
  private final SiteGuard site;
  private final AccessGuard access;

  Dispatcher(Settings settings, List<Route> routes, Patience patience) {
    this.settings = settings;
    this.router = new Router(routes);
    this.patience = patience;
    this.site = new SiteGuard(settings);
    this.access = new AccessGuard(settings);
  }

  @Override
  public void handle(HttpExchange exchange) throws IOException {
    patience.end();
    Reply reply;
    try {
      reply = answer(exchange);
    } catch (RuntimeException e) {
      reply = Refusals.of(e).reply();
    }
    new ReplyWriter(exchange, patience).send(reply);
  }

  private Reply answer(HttpExchange exchange) throws IOException {
    String base = settings.basePath();
    String whole = pathOf(exchange.getRequestURI());
    if (!whole.equals(base) && !whole.startsWith(base + "/")) {
      throw new Problem(Code.UNKNOWN_ROUTE, "Studio is under " + base + "/.");
    }
    String path = whole.substring(base.length()).replaceFirst("^/+", "/");
    HttpRequest request = new HttpRequest(exchange, path, settings.maxBodyBytes(), patience);
    site.check(request);
    if ((path + "/").startsWith("/api/") || !settings.ui()) {
      access.checkApi(request);
      return router.serve(request);
    }
    access.checkFile(request);
    if (path.isEmpty()) {
      // The page's links are relative, and so is this, to hold under any prefix that a proxy adds.
      String location = base.substring(base.lastIndexOf('/') + 1) + "/";
      return new Reply.Whole(307, "text/plain", Map.of("Location", location), new byte[0]);
    }
    return DashboardFiles.serve(request);
  }

  /** A URL joined as {@code url + "/api"} has two slashes, which the server reads as a host. */
  private static String pathOf(URI uri) {
    boolean doubled = uri.getScheme() == null && uri.getRawAuthority() != null;
    return (doubled ? "/" + uri.getRawAuthority() : "") + uri.getRawPath();
  }
}
