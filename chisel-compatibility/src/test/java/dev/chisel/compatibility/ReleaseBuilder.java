package dev.chisel.compatibility;

import java.io.IOException;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Builds the release ahead of a test, so that its downloads do not count against the timeout. */
final class ReleaseBuilder implements BeforeEachCallback {
  @Override
  public void beforeEach(ExtensionContext context) throws IOException {
    Release.get();
  }
}
