package dev.chisel.internal.codec;

import com.fasterxml.jackson.annotation.JacksonInject;
import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonBackReference;
import com.fasterxml.jackson.annotation.JsonFilter;
import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonIdentityReference;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonIgnoreType;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonIncludeProperties;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonRawValue;
import com.fasterxml.jackson.annotation.JsonView;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.introspect.AnnotatedClass;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import com.fasterxml.jackson.databind.ser.impl.UnknownSerializer;
import com.fasterxml.jackson.databind.ser.std.BeanSerializerBase;
import java.lang.annotation.Annotation;
import java.lang.reflect.Field;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * The fields of a class that ought to come back as they were: all its state, but for what an
 * annotation or a serializer of the application has decided about.
 */
final class ComparedFields {
  /** With one of these, the application has chosen what of the class is stored. */
  private static final List<Class<? extends Annotation>> ON_THE_CLASS =
      List.of(
          JsonAutoDetect.class,
          JsonIncludeProperties.class,
          JsonFilter.class,
          JsonView.class,
          JsonIgnoreType.class);

  /** With one of these, it has chosen what becomes of the field. */
  private static final List<Class<? extends Annotation>> ON_A_MEMBER =
      List.of(
          JsonIgnore.class,
          JsonIgnoreProperties.class,
          JsonIncludeProperties.class,
          JsonInclude.class,
          JsonFormat.class,
          JsonFilter.class,
          JsonView.class,
          JsonRawValue.class,
          JsonAnyGetter.class,
          JsonIdentityReference.class,
          JsonBackReference.class,
          JacksonInject.class,
          JsonSerialize.class,
          JsonDeserialize.class);

  /** A field, and whether the mapper writes it. */
  record Compared(Field field, boolean written) {}

  private ComparedFields() {}

  static List<Compared> of(Class<?> type, ObjectMapper mapper) {
    BeanDescription bean = mapper.getSerializationConfig().introspect(mapper.constructType(type));
    AnnotatedClass annotated = bean.getClassInfo();
    if (!isWrittenAsABean(bean, mapper)
        || ON_THE_CLASS.stream().anyMatch(annotated::hasAnnotation)) {
      return List.of();
    }
    Set<String> decided = new HashSet<>();
    JsonIgnoreProperties.Value ignored =
        mapper.getSerializationConfig().getDefaultPropertyIgnorals(type, annotated);
    Set<String> ignoredNames = ignored == null ? Set.of() : ignored.getIgnored();
    ignoredNames.forEach(name -> decided.add(stem(name)));
    annotated.fields().forEach(field -> addIfDecided(field, decided));
    annotated.memberMethods().forEach(method -> addIfDecided(method, decided));
    Set<String> written = new HashSet<>();
    for (BeanPropertyDefinition property : bean.findProperties()) {
      if (ignoredNames.contains(property.getName())) {
        decided.add(stem(property.getInternalName()));
      } else if (property.couldSerialize()) {
        written.add(stem(property.getInternalName()));
      }
    }
    return Classes.state(type).stream()
        .filter(field -> !decided.contains(stem(field.getName())) && field.trySetAccessible())
        .filter(field -> !field.getType().isAnnotationPresent(JsonIgnoreType.class))
        .map(field -> new Compared(field, written.contains(stem(field.getName()))))
        .toList();
  }

  private static boolean isWrittenAsABean(BeanDescription bean, ObjectMapper mapper) {
    try {
      JsonSerializer<?> writer = Mappers.serializer(mapper, bean.getType());
      return writer instanceof BeanSerializerBase || writer instanceof UnknownSerializer;
    } catch (JsonMappingException e) {
      return false;
    }
  }

  private static void addIfDecided(AnnotatedMember member, Set<String> decided) {
    JsonProperty property = member.getAnnotation(JsonProperty.class);
    if (ON_A_MEMBER.stream().anyMatch(member::hasAnnotation)
        || (property != null && property.access() != JsonProperty.Access.AUTO)) {
      decided.add(stem(member.getName()));
    }
  }

  /** Gives a field and its accessors one name. */
  private static String stem(String name) {
    return name.replaceAll("^_|_$|^(get|set|is|m)(?=\\p{Lu})", "").toLowerCase(Locale.ROOT);
  }
}
