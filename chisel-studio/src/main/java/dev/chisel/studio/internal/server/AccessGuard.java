package dev.chisel.studio.internal.server;

import dev.chisel.studio.Authorizer;
import dev.chisel.studio.internal.http.HttpRequest;
import dev.chisel.studio.internal.http.Problem;
import dev.chisel.studio.internal.http.Problem.Code;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Applies the token, the application's authorizer and the read-only mode. */
record AccessGuard(Settings settings) {
  private static final Logger LOG = LoggerFactory.getLogger(AccessGuard.class);

  void checkApi(HttpRequest request) {
    Token token = settings.token();
    String authorization = request.header("Authorization").orElse("");
    if (token != null && !token.isIn(authorization)) {
      String why = authorization.isEmpty() ? "A token is needed." : "The token is wrong.";
      throw new Problem(Code.UNAUTHORIZED, why + " Send it as Authorization: Bearer <token>.")
          .header("WWW-Authenticate", "Bearer realm=\"Chisel Studio\"");
    }
    checkFile(request);
    if (settings.readOnly() && request.isChange()) {
      throw new Problem(Code.READ_ONLY, "This Studio is read-only, so it changes nothing.");
    }
  }

  /** The dashboard's files hold no data, and must load for it to ask for the token. */
  void checkFile(HttpRequest request) {
    Authorizer authorizer = settings.authorizer();
    if (authorizer != null && !allows(authorizer, request)) {
      throw new Problem(Code.FORBIDDEN, "The application's authorizer refused this request.");
    }
  }

  private static boolean allows(Authorizer authorizer, HttpRequest request) {
    try {
      return authorizer.allows(request);
    } catch (RuntimeException e) {
      LOG.warn("The authorizer threw, so a request is refused", e);
      return false;
    }
  }
}
