package dev.chisel.compatibility;

import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.compatibility.shop.ApiTour;
import dev.chisel.testbed.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.FieldSource;

@ExtendWith(ReleaseBuilder.class)
class ReleasedApiTest {
  /** That today's files are true of today's classes is checked where they are recorded. */
  @ParameterizedTest
  @FieldSource("dev.chisel.compatibility.Release#MODULES")
  void everyLineOfTheReleasedApiIsStillThere(String module) throws IOException {
    List<String> released = Files.readAllLines(Release.get().file(module + "/api.txt"));

    assertThat(released)
        .isNotEmpty()
        .isSubsetOf(Files.readAllLines(Release.ROOT.resolve(module + "/api.txt")));
  }

  @ParameterizedTest
  @EnumSource
  void aProgramCompiledAgainstTheReleaseSeesTheSameOnBothVersions(Version version)
      throws IOException {
    try (ChildJvm tour =
        ChildJvm.builder(ApiTour.class).classPath(Release.get().classPathOn(version)).start()) {
      assertThat(tour.awaitExit(ofMinutes(1))).as("the exit after %s", tour.output()).isZero();
      assertThat(tour.output())
          .filteredOn(line -> line.startsWith("tour: "))
          .containsExactly(
              "tour: step cut of split",
              "tour: result [to, be]",
              "tour: completed split at 1970-01-04T00:00:00Z",
              "tour: codec used true",
              "tour: counted true",
              "tour: listed 1",
              "tour: studio 200");
    }
  }
}
