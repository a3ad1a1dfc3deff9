package dev.chisel.architecture;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaField;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.lang.conditions.ArchConditions;
import java.lang.reflect.Field;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  /** A package may use only those before it, and "." is the module's internal package itself. */
  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "dev.chisel.internal, text cron store memory codec definition runtime journal event client view schedule lifecycle claim replay execution worker engine testing metrics tracing",
    "dev.chisel.redis.internal, connection script format lane .",
    "dev.chisel.studio.internal, http redaction api server"
  })
  void internalPackagesPointOneWay(String root, String order) {
    List<String> layers =
        Stream.of(order.split(" ", -1))
            .map(name -> name.equals(".") ? root : root + "." + name)
            .toList();
    assertThat(Published.CLASSES.stream().map(JavaClass::getPackageName).distinct())
        .as("Each internal package has its place in this test's order")
        .filteredOn(name -> name.startsWith(root))
        .containsExactlyInAnyOrderElementsOf(layers);

    for (int i = 0; i + 1 < layers.size(); i++) {
      noClasses()
          .that()
          .resideInAPackage(layers.get(i))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(layers.subList(i + 1, layers.size()).toArray(String[]::new))
          .check(Published.CLASSES);
    }
  }

  @Test
  void coreKnowsNothingOfRedisOrStudio() {
    noClasses()
        .that()
        .resideOutsideOfPackages("dev.chisel.redis..", "dev.chisel.studio..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "io.lettuce..", "io.netty..", "dev.chisel.redis..", "dev.chisel.studio..")
        .check(Published.CLASSES);
  }

  @Test
  void studioUsesOnlyThePublicApi() {
    noClasses()
        .that()
        .resideInAPackage("dev.chisel.studio..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("dev.chisel.internal..", "dev.chisel.redis..")
        .check(Published.CLASSES);
  }

  @Test
  void theRedisStoreKnowsTheStoreContractAndNotTheEngine() {
    noClasses()
        .that()
        .resideInAPackage("dev.chisel.redis..")
        .should()
        .dependOnClassesThat(
            describe(
                "are the engine's",
                type ->
                    type.getPackageName().matches("dev\\.chisel\\.internal\\.(?!store$|text$).*")))
        .check(Published.CLASSES);
  }

  @Test
  void onlyMetricsAndTracingUseMicrometer() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..metrics", "..tracing")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.micrometer..")
        .check(Published.CLASSES);
  }

  @Test
  void noStaticStateIsMutable() {
    fields()
        .that()
        .areStatic()
        .and()
        .doNotHaveModifier(JavaModifier.SYNTHETIC)
        .should()
        .beFinal()
        .andShould(ArchConditions.be(describe("constant", ArchitectureTest::isConstant)))
        .check(Published.CLASSES);
  }

  /** An array counts as a constant while only its own class can reach it. */
  private static boolean isConstant(JavaField field) {
    Object value = valueOf(field.reflect());
    if (value == null || value.getClass().isArray()) {
      return value != null && field.getModifiers().contains(JavaModifier.PRIVATE);
    }
    String type = value.getClass().getName();
    if (value instanceof Collection || value instanceof Map) {
      return type.matches(
          "java\\.util\\.(ImmutableCollections\\$|Collections\\$(Unmodifiable|Empty)).*");
    }
    return !(value instanceof ThreadLocal
        || value instanceof Appendable
        || type.matches(
            "java\\.util\\.concurrent\\.(atomic|locks)\\..*|java\\.util\\.concurrent\\..*(Executor|Pool).*"));
  }

  private static Object valueOf(Field field) {
    try {
      field.setAccessible(true);
      return field.get(null);
    } catch (IllegalAccessException e) {
      throw new LinkageError(field.toString(), e);
    }
  }
}
