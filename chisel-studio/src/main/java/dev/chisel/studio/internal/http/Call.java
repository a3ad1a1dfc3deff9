package dev.chisel.studio.internal.http;

import static java.util.Objects.requireNonNull;

import dev.chisel.studio.internal.http.Problem.Code;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;

/** A request as the route that it matched sees it. */
public record Call(HttpRequest request, Map<String, String> variables, Query query) {
  /** Returns the decoded value of a variable in the route's path. */
  public String variable(String name) {
    return requireNonNull(variables.get(name), name);
  }

  /** Returns the body as compact JSON, whatever content type it claims. */
  public String json() throws IOException {
    return json(request.body());
  }

  private String json(byte[] body) {
    return JsonBody.read(body, request.header("Content-Type").orElse(""));
  }

  /** Returns the Idempotency-Key header, without the quotes that its standard form has. */
  public Optional<String> idempotencyKey() {
    return request.header("Idempotency-Key").map(key -> key.replaceFirst("^\"(.*)\"$", "$1"));
  }

  /** Options put in the body by mistake must not be passed over, least of all a bulk filter. */
  void refuseBody() throws IOException {
    byte[] body = request.body();
    if (body.length > 0 && !json(body).matches("\\{}|null")) {
      throw new Problem(
          Code.INVALID_REQUEST, "This route takes no body. Give its options as query parameters.");
    }
  }
}
