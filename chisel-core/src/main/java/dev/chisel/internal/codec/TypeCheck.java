package dev.chisel.internal.codec;

import com.fasterxml.jackson.annotation.JacksonInject;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.deser.AbstractDeserializer;
import com.fasterxml.jackson.databind.deser.BeanDeserializerBase;
import com.fasterxml.jackson.databind.deser.SettableBeanProperty;
import com.fasterxml.jackson.databind.deser.ValueInstantiator;
import com.fasterxml.jackson.databind.deser.impl.InnerClassProperty;
import com.fasterxml.jackson.databind.deser.impl.UnsupportedTypeDeserializer;
import com.fasterxml.jackson.databind.deser.std.CollectionDeserializer;
import com.fasterxml.jackson.databind.deser.std.DelegatingDeserializer;
import com.fasterxml.jackson.databind.deser.std.MapDeserializer;
import com.fasterxml.jackson.databind.deser.std.StringCollectionDeserializer;
import com.fasterxml.jackson.databind.introspect.AnnotatedMethod;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import com.fasterxml.jackson.databind.ser.impl.UnknownSerializer;
import com.fasterxml.jackson.databind.ser.std.BeanSerializerBase;
import dev.chisel.internal.text.Words;
import java.io.File;
import java.lang.reflect.Type;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Walks a type as a mapper would read it, to find a part that cannot be stored or read back. */
final class TypeCheck {
  /** A generic type can refer to ever longer forms of itself. */
  private static final int MOST_TYPES = 2000;

  /** A timestamp is rounded, and a relative path is made absolute. */
  private static final List<Class<?>> MAY_CHANGE = List.of(Date.class, Path.class, File.class);

  private static final String PLAIN_VALUES =
      "Store plain values, such as an id or the bytes, or mark the field transient or @JsonIgnore.";

  /**
   * What is wrong with a type.
   *
   * @param field the path to the part at fault, which is empty for the type itself
   * @param always whether every value fails, and not only one in which the field is set
   */
  record Problem(String field, String reason, boolean always) {}

  /**
   * What the check found.
   *
   * @param exact whether the type alone shows that no value loses anything
   */
  record Result(@Nullable Problem problem, boolean exact) {}

  private final ObjectMapper mapper;
  private final DeserializationContext context;
  private final Set<JavaType> seen = new HashSet<>();
  private final List<Problem> problems = new ArrayList<>();
  private boolean exact = true;

  private TypeCheck(ObjectMapper mapper) {
    this.mapper = mapper;
    this.context = Mappers.context(mapper);
  }

  static Result of(Type type, ObjectMapper mapper) {
    if (mapper.getDeserializationConfig().getProblemHandlers() != null) {
      return new Result(
          /* problem= */ null, /* exact= */ false); // The application's handler may read anything.
    }
    TypeCheck check = new TypeCheck(mapper);
    check.visit(mapper.constructType(type), "");
    return check.problems.isEmpty()
        ? new Result(/* problem= */ null, check.exact)
        : new Result(check.problems.get(0), /* exact= */ false);
  }

  private void visit(JavaType type, String field) {
    if (seen.size() >= MOST_TYPES || !seen.add(type)) {
      return;
    }
    try {
      if (context.getFactory().findTypeDeserializer(context.getConfig(), type) != null) {
        exact = false;
      } else {
        visit(type, context.findContextualValueDeserializer(type, null), field);
      }
    } catch (JsonMappingException | IllegalArgumentException | LinkageError e) {
      blame(type, field, e);
    }
  }

  /** Jackson does not say in which field it failed, so this looks for a part that fails too. */
  private void blame(JavaType type, String field, Throwable error) {
    int before = problems.size();
    if (type.getContentType() != null) {
      visit(type.getContentType(), field);
    } else {
      properties(type).stream()
          .filter(BeanPropertyDefinition::couldDeserialize)
          .forEach(part -> visit(part.getPrimaryType(), join(field, part.getName())));
    }
    String message =
        error instanceof JsonMappingException json ? json.getOriginalMessage() : error.toString();
    String fix =
        !Classes.standsAlone(type.getRawClass())
            ? "Make it a record, or a static or top-level class."
            : type.isContainerType()
                ? "Declare a List, Set or Map of java.util, with keys such as strings, enums or records."
                : "Use a record of plain values, or set a Codec that handles it.";
    Problem deepest =
        problems.size() > before
            ? problems.remove(before)
            : new Problem(
                field,
                "%s: %s. %s"
                    .formatted(
                        name(type), Words.oneLine(Words.cut(String.valueOf(message), 300)), fix),
                true);
    problems.add(0, new Problem(deepest.field(), deepest.reason(), true));
  }

  private List<BeanPropertyDefinition> properties(JavaType type) {
    try {
      return mapper.getDeserializationConfig().introspect(type).findProperties().stream()
          .filter(part -> part.getPrimaryMember() != null)
          .toList();
    } catch (IllegalArgumentException | LinkageError conflictingAccessors) {
      return List.of();
    }
  }

  private void visit(JavaType type, JsonDeserializer<?> reader, String field)
      throws JsonMappingException {
    if (reader instanceof SubtypeReader subtypes) {
      visitSubtypes(type, subtypes, field);
    } else if (reader instanceof DelegatingDeserializer wrapper) {
      visit(type, wrapper.getDelegatee(), field);
    } else if (reader instanceof BeanDeserializerBase bean) {
      visitBean(type, bean, field);
    } else if (reader instanceof AbstractDeserializer && reader.getObjectIdReader() == null) {
      report(
          field,
          name(type) + " is abstract, so nothing says which class to read.",
          Classes.isOwn(type.getRawClass())
              ? "Declare a concrete class, or annotate it with @JsonTypeInfo and @JsonSubTypes."
              : PLAIN_VALUES);
    } else if (reader instanceof UnsupportedTypeDeserializer) {
      report(
          field,
          "the mapper has no module for " + name(type) + ".",
          "Store another type, or pass Codec.jackson a mapper with one.");
    } else if (isContainerWithoutAConstructor(type, reader)) {
      report(
          field,
          name(type) + " is a collection that the codec cannot create.",
          "Declare a List, Set or Map of java.util, or pass Codec.jackson a mapper with its module.");
    } else if (type.getContentType() != null && isJacksons(reader)) {
      visitContainer(type, field);
    } else {
      Class<?> leaf = type.getRawClass();
      exact &=
          DataTypes.isData(leaf)
              && MAY_CHANGE.stream().noneMatch(kind -> kind.isAssignableFrom(leaf));
    }
  }

  private static boolean isContainerWithoutAConstructor(JavaType type, JsonDeserializer<?> reader) {
    return Classes.isOwn(type.getRawClass())
        && (reader instanceof CollectionDeserializer
            || reader instanceof StringCollectionDeserializer
            || reader instanceof MapDeserializer)
        && !((ValueInstantiator.Gettable) reader).getValueInstantiator().canInstantiate();
  }

  private static boolean isJacksons(JsonDeserializer<?> reader) {
    return reader.getClass().getName().startsWith("com.fasterxml.jackson.");
  }

  private void visitContainer(JavaType type, String field) {
    exact &= type.isArrayType() || type.isReferenceType() || type.hasRawClass(List.class);
    boolean sorted =
        type.isTypeOrSubTypeOf(SortedSet.class) || type.isTypeOrSubTypeOf(SortedMap.class);
    JavaType key = type.isMapLikeType() ? type.getKeyType() : type.getContentType();
    if (sorted
        && !Classes.isOwn(type.getRawClass())
        && key.isFinal()
        && !key.isTypeOrSubTypeOf(Comparable.class)) {
      report(
          field,
          "a comparator cannot be stored, and " + name(key) + " is not Comparable.",
          "Declare a Set or a Map, which keeps the order.");
    }
    if (type.isMapLikeType() && Classes.isOwn(key.getRawClass()) && key.isRecordType()) {
      visitKey(key, field);
    }
    visit(type.getContentType(), field);
  }

  /** The mapper may read a key from a string, so only a part of the key can be at fault. */
  private void visitKey(JavaType key, String field) {
    properties(key).stream()
        .filter(BeanPropertyDefinition::hasConstructorParameter)
        .forEach(part -> visit(part.getPrimaryType(), join(field, part.getName())));
  }

  private void visitSubtypes(JavaType type, SubtypeReader reader, String field)
      throws JsonMappingException {
    exact = false;
    Class<?> base = type.getRawClass();
    if (base.isAnnotationPresent(FunctionalInterface.class)) {
      report(field, name(type) + " is a function.", PLAIN_VALUES);
    } else if (!type.isAbstract()) {
      visit(type, reader.getDelegatee(), field);
    }
    for (Class<?> subtype : Subtypes.permitted(base).toList()) {
      try {
        visit(context.constructSpecializedType(type, subtype), field);
      } catch (IllegalArgumentException ruledOut) {
        // No value of the type is of this class, whose type arguments are different.
      }
    }
  }

  private void visitBean(JavaType type, BeanDeserializerBase reader, String field)
      throws JsonMappingException {
    Class<?> raw = type.getRawClass();
    exact &= raw.isRecord() && Classes.jacksonAnnotations(raw).isEmpty();
    JsonSerializer<?> writer = Mappers.serializer(mapper, type);
    ValueInstantiator maker = reader.getValueInstantiator();
    boolean fromObject =
        maker.canCreateUsingDefault()
            || maker.canCreateFromObjectWith()
            || maker.canCreateUsingDelegate()
            || maker.canCreateUsingArrayDelegate();
    boolean asObject = writer instanceof BeanSerializerBase || writer instanceof UnknownSerializer;
    if (type.isThrowable()) {
      if (!maker.canInstantiate()) {
        report(
            field,
            name(type) + " is an exception that cannot be created from JSON.",
            "Store its message.");
      }
    } else if (!Classes.standsAlone(raw) && !fromObject) {
      report(field, name(type) + " is an inner class.", "Make it static, or a record.");
    } else if (!Classes.isOwn(raw) && asObject && (!fromObject || reader.getPropertyCount() == 0)) {
      report(field, name(type) + " is not a value that JSON can hold.", PLAIN_VALUES);
    } else if (asObject ? !fromObject : !maker.canInstantiate()) {
      report(
          field,
          name(type) + " has no constructor that the codec can call.",
          "Make it a record, or give it a constructor without parameters or one with @JsonCreator.");
    } else if (writer instanceof UnknownSerializer
        && mapper.isEnabled(SerializationFeature.FAIL_ON_EMPTY_BEANS)
        && (type.isFinal() || !Classes.state(raw).isEmpty())) {
      report(
          field, name(type) + " has no field that can be stored.", "Use a record of plain values.");
    } else if (asObject && !maker.canCreateUsingDelegate()) {
      reader.properties().forEachRemaining(property -> visitProperty(property, field));
    }
  }

  private void visitProperty(SettableBeanProperty property, String field) {
    boolean ownPlan =
        property.isIgnorable()
            || property.hasValueTypeDeserializer()
            || property instanceof InnerClassProperty
            || property instanceof BeanReading.GetterOnly
            || Stream.of(
                    JsonSerialize.class,
                    JsonDeserialize.class,
                    JsonTypeInfo.class,
                    JacksonInject.class)
                .anyMatch(annotation -> property.getAnnotation(annotation) != null);
    if (ownPlan || !isWritten(property)) {
      exact = false;
    } else {
      visit(property.getType(), join(field, property.getName()));
    }
  }

  /** A setter may take what no getter shows, such as a client that is injected. */
  private boolean isWritten(SettableBeanProperty property) {
    Class<?> owner = property.getMember().getDeclaringClass();
    return !(property.getMember() instanceof AnnotatedMethod)
        || mapper
            .getSerializationConfig()
            .introspect(mapper.constructType(owner))
            .findProperties()
            .stream()
            .anyMatch(
                written ->
                    written.getName().equals(property.getName()) && written.couldSerialize());
  }

  private void report(String field, String problem, String fix) {
    problems.add(new Problem(field, problem + " " + fix, field.isEmpty()));
  }

  private static String name(JavaType type) {
    return type.getRawClass().getTypeName();
  }

  private static String join(String path, String field) {
    return path.isEmpty() ? field : path + "." + field;
  }
}
