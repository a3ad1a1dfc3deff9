package dev.chisel.internal.codec;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.util.JsonRecyclerPools;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.deser.AbstractDeserializer;
import com.fasterxml.jackson.databind.deser.DefaultDeserializationContext;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.datatype.jdk8.Jdk8Module;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import dev.chisel.Payload;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Sets up Jackson. */
final class Mappers {
  /** Chisel's size limit is the one that counts, so Jackson's on the length of text is lifted. */
  static final StreamReadConstraints CONSTRAINTS =
      StreamReadConstraints.builder()
          .maxStringLength(Integer.MAX_VALUE)
          .maxNameLength(Integer.MAX_VALUE)
          .build();

  private Mappers() {}

  /**
   * Jackson keeps buffers for each thread by default, so every virtual thread would make its own.
   */
  static JsonFactory factory() {
    return new JsonFactoryBuilder()
        .streamReadConstraints(CONSTRAINTS)
        .recyclerPool(JsonRecyclerPools.newConcurrentDequePool())
        .build();
  }

  /** Returns a mapper that treats classes by Jackson's own rules, as version 0.1.0 did. */
  static ObjectMapper plain() {
    return builder().build();
  }

  private static JsonMapper.Builder builder() {
    return JsonMapper.builder(factory())
        .addModules(new JavaTimeModule(), new Jdk8Module())
        .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
        .disable(SerializationFeature.WRITE_DURATIONS_AS_TIMESTAMPS)
        .enable(SerializationFeature.WRITE_DATES_WITH_ZONE_ID)
        .disable(DeserializationFeature.ADJUST_DATES_TO_CONTEXT_TIME_ZONE)
        .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
        .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
        .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES);
  }

  /** Returns a mapper that also keeps private fields, immutable classes, subtypes and any keys. */
  static ObjectMapper extended() {
    ObjectMapper mapper = builder().annotationIntrospector(new FieldVisibility()).build();
    MapKeys keys = new MapKeys(mapper);
    return mapper.registerModule(
        new Setup(
            "chisel-classes",
            setup -> {
              setup.addBeanSerializerModifier(new BeanWriting());
              setup.addBeanDeserializerModifier(new BeanReading());
              setup.addBeanSerializerModifier(keys);
              setup.addKeyDeserializers(keys);
            }));
  }

  /** Adds what every mapper needs: sets in stored order, and payloads as fields. */
  static ObjectMapper addBasics(ObjectMapper mapper, Supplier<Values> values) {
    SimpleModule basics =
        new Setup("chisel-basics", setup -> setup.addValueInstantiators(new StoredOrder()));
    if (!readsPayloads(mapper)) {
      basics.addSerializer(Payload.class, new PayloadFields.Writer());
      basics.addDeserializer(Payload.class, new PayloadFields.Reader(values));
    }
    return mapper.registerModule(basics);
  }

  /** Asks a copy, because a mapper caches what it finds. */
  private static boolean readsPayloads(ObjectMapper mapper) {
    try {
      return !(context(mapper.copy())
              .findContextualValueDeserializer(mapper.constructType(Payload.class), null)
          instanceof AbstractDeserializer);
    } catch (JsonMappingException e) {
      return false;
    }
  }

  /** Returns a context in which to look up deserializers while nothing is being read. */
  static DeserializationContext context(ObjectMapper mapper) {
    return ((DefaultDeserializationContext) mapper.getDeserializationContext())
        .createDummyInstance(mapper.getDeserializationConfig());
  }

  /** Returns what writes a type's content, without the part that names subtypes. */
  static JsonSerializer<?> serializer(ObjectMapper mapper, JavaType type)
      throws JsonMappingException {
    JsonSerializer<?> writer = mapper.getSerializerProviderInstance().findValueSerializer(type);
    return writer instanceof SubtypeWriter named ? named.getDelegatee() : writer;
  }

  static ObjectReader readerOf(ObjectMapper mapper, JavaType type) {
    return mapper.readerFor(type).without(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);
  }

  /** Returns the extended mapper's writer of a class, for where a type is declared. */
  static ObjectWriter writerOf(ObjectMapper mapper, JavaType declared, Class<?> actual) {
    Class<?> innermost = Subtypes.innermost(declared).getRawClass();
    ObjectWriter writer = mapper.writer();
    if (Subtypes.areNamedFor(innermost)) {
      writer = writer.withAttribute(SubtypeWriter.ROOT, innermost);
    }
    if (!declared.hasGenericTypes() && !declared.isArrayType()) {
      return declared.isFinal() ? writer.forType(declared) : writer;
    }
    return writer.forType(
        Subtypes.areNamedFor(declared.getRawClass()) && declared.isTypeOrSuperTypeOf(actual)
            ? mapper.getTypeFactory().constructSpecializedType(declared, actual, true)
            : declared);
  }

  private static final class Setup extends SimpleModule {
    private static final long serialVersionUID = 1L;

    private final transient Consumer<SetupContext> additions;

    Setup(String name, Consumer<SetupContext> additions) {
      super(name);
      this.additions = additions;
    }

    @Override
    public void setupModule(SetupContext context) {
      super.setupModule(context);
      additions.accept(context);
    }
  }
}
