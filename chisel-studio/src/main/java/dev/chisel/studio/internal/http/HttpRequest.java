package dev.chisel.studio.internal.http;

import com.sun.net.httpserver.HttpExchange;
import dev.chisel.studio.Authorizer;
import dev.chisel.studio.internal.http.Problem.Code;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** A request to Studio, before a route is chosen. */
public final class HttpRequest implements Authorizer.Request {
  private final HttpExchange exchange;
  private final String path;
  private final int maxBodyBytes;
  private final Patience patience;

  public HttpRequest(HttpExchange exchange, String path, int maxBodyBytes, Patience patience) {
    this.exchange = exchange;
    this.path = path;
    this.maxBodyBytes = maxBodyBytes;
    this.patience = patience;
  }

  @Override
  public String method() {
    return exchange.getRequestMethod();
  }

  @Override
  public String path() {
    return path;
  }

  @Override
  public Optional<String> header(String name) {
    return Optional.ofNullable(exchange.getRequestHeaders().getFirst(name)).map(String::strip);
  }

  @Override
  public InetSocketAddress remoteAddress() {
    return exchange.getRemoteAddress();
  }

  @Override
  public boolean isChange() {
    return !method().equals("GET") && !method().equals("HEAD");
  }

  Query query(List<String> known) {
    return new Query(exchange.getRequestURI().getRawQuery(), known);
  }

  byte[] body() throws IOException {
    String encoding = header("Content-Encoding").orElse("identity");
    if (!encoding.equalsIgnoreCase("identity")) {
      throw new Problem(
          Code.UNSUPPORTED_ENCODING,
          "The body has Content-Encoding " + Problem.quote(encoding) + ". Send it uncompressed.");
    }
    refuseOver(header("Content-Length").map(Long::parseLong).orElse(0L));
    patience.begin();
    try {
      byte[] body = exchange.getRequestBody().readNBytes(maxBodyBytes + 1);
      refuseOver(body.length);
      return body;
    } finally {
      patience.end();
    }
  }

  private void refuseOver(long length) {
    if (length > maxBodyBytes) {
      throw new Problem(
          Code.BODY_TOO_LARGE,
          String.format(
              Locale.ROOT,
              "The body is larger than the limit of %,d bytes. Store large data elsewhere and pass"
                  + " its address.",
              maxBodyBytes));
    }
  }
}
