package dev.chisel.studio.internal.server;

import static dev.chisel.studio.internal.http.Problem.quote;

import dev.chisel.studio.internal.http.HttpRequest;
import dev.chisel.studio.internal.http.Problem;
import dev.chisel.studio.internal.http.Problem.Code;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** Keeps other sites' pages, open in the browser of someone who can reach Studio, from using it. */
record SiteGuard(Settings settings) {
  /** Hosts that nobody else's DNS can point here. */
  private static final Pattern OWN =
      Pattern.compile("([\\w-]+\\.)?localhost|\\d{1,3}(\\.\\d{1,3}){3}|\\[[0-9a-f:.]+]");

  /** Returns the host of an authority, in lower case and without its port or a final dot. */
  static String nameOf(String authority) {
    return authority.toLowerCase(Locale.ROOT).replaceFirst("\\.?(:\\d+)?$", "");
  }

  void check(HttpRequest request) {
    String host = request.header("Host").orElse("localhost");
    // A page that rebinds its name to this server does not have the token.
    if (settings.token() == null && !isOurs(nameOf(host))) {
      throw new Problem(
          Code.FOREIGN_HOST,
          "Studio does not answer to the name "
              + quote(nameOf(host))
              + ". If it is yours, add it with allowHosts(...) or --allow-host.");
    }
    if (isFromAnotherSite(request, host)) {
      throw new Problem(
          Code.FOREIGN_ORIGIN,
          "Studio takes no requests from the pages of "
              + request.header("Origin").map(Problem::quote).orElse("other sites")
              + ". Behind a proxy, pass the Host header on.");
    }
  }

  private boolean isOurs(String name) {
    return OWN.matcher(name).matches() || settings.allowedHosts().contains(name);
  }

  private boolean isFromAnotherSite(HttpRequest request, String host) {
    // The browser's own verdict, which no page can set, holds even if a proxy rewrote Host.
    Optional<String> site = request.header("Sec-Fetch-Site");
    if (site.isPresent()) {
      boolean followsLink =
          !request.isChange() && request.header("Sec-Fetch-Dest").orElse("").equals("document");
      return !followsLink && !site.get().equals("same-origin") && !site.get().equals("none");
    }
    return request
        .header("Origin")
        .map(origin -> origin.toLowerCase(Locale.ROOT).replaceFirst("^https?://", ""))
        .filter(
            origin -> !origin.equalsIgnoreCase(host) && !settings.allowedHosts().contains(origin))
        .isPresent();
  }
}
