package dev.chisel.internal.codec;

import static com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility.ANY;
import static com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility.PUBLIC_ONLY;

import com.fasterxml.jackson.databind.cfg.MapperConfig;
import com.fasterxml.jackson.databind.introspect.AnnotatedClass;
import com.fasterxml.jackson.databind.introspect.AnnotatedField;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import com.fasterxml.jackson.databind.introspect.AnnotatedMethod;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.databind.introspect.VisibilityChecker;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Shows Jackson the {@link StoredFields}. */
final class FieldVisibility extends JacksonAnnotationIntrospector {
  private static final long serialVersionUID = 1L;

  @Override
  public VisibilityChecker<?> findAutoDetectVisibility(
      AnnotatedClass type, VisibilityChecker<?> usual) {
    Class<?> raw = type.getRawType();
    boolean ours =
        raw.isRecord()
            ? Classes.jacksonAnnotations(raw).isEmpty()
            : !StoredFields.of(raw).names().isEmpty();
    return ours ? new Checker(raw) : super.findAutoDetectVisibility(type, usual);
  }

  @Override
  public @Nullable String findImplicitPropertyName(AnnotatedMember member) {
    return member instanceof AnnotatedField field
        ? StoredFields.of(field.getDeclaringClass()).names().get(field.getAnnotated())
        : super.findImplicitPropertyName(member);
  }

  /** Jackson would choose setAmount(double) over setAmount(BigDecimal), and lose digits. */
  @Override
  public @Nullable AnnotatedMethod resolveSetterConflict(
      MapperConfig<?> config, AnnotatedMethod first, AnnotatedMethod second) {
    return takesWhatItsGetterGives(first)
        ? first
        : takesWhatItsGetterGives(second)
            ? second
            : super.resolveSetterConflict(config, first, second);
  }

  private static boolean takesWhatItsGetterGives(AnnotatedMethod setter) {
    return Stream.of(setter.getDeclaringClass().getMethods())
        .filter(method -> method.getParameterCount() == 0)
        .filter(
            method -> method.getName().replaceFirst("^(get|is)", "set").equals(setter.getName()))
        .anyMatch(getter -> getter.getReturnType() == setter.getRawParameterType(0));
  }

  private static final class Checker extends VisibilityChecker.Std {
    private static final long serialVersionUID = 1L;

    private final Class<?> type;

    Checker(Class<?> type) {
      super(PUBLIC_ONLY, PUBLIC_ONLY, ANY, ANY, PUBLIC_ONLY);
      this.type = type;
    }

    @Override
    public boolean isFieldVisible(Field field) {
      return super.isFieldVisible(field) || StoredFields.of(type).names().containsKey(field);
    }

    @Override
    public boolean isGetterVisible(Method method) {
      return super.isGetterVisible(method)
          && !StoredFields.of(type).bypasses(type, method)
          && !hidesAComponent(method);
    }

    /** Jackson would store what isValid() computes in the place of a record's component valid. */
    private boolean hidesAComponent(Method getter) {
      String property = getter.getName().replaceFirst("^(get|is)", "");
      return type.isRecord()
          && Stream.of(type.getRecordComponents())
              .noneMatch(part -> part.getName().equals(getter.getName()))
          && Stream.of(type.getRecordComponents())
              .anyMatch(part -> part.getName().equalsIgnoreCase(property));
    }

    @Override
    public boolean isIsGetterVisible(Method method) {
      return isGetterVisible(method);
    }

    @Override
    public boolean isSetterVisible(Method method) {
      return !StoredFields.of(type).bypasses(type, method);
    }
  }
}
