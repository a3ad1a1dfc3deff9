package dev.chisel.internal.codec;

import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.deser.ValueInstantiator;
import com.fasterxml.jackson.databind.deser.ValueInstantiators;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.function.Supplier;

/**
 * Makes sets and maps that iterate in stored order. Hash order differs from one JVM to the next.
 */
final class StoredOrder implements ValueInstantiators {
  @Override
  public ValueInstantiator findValueInstantiator(
      DeserializationConfig config, BeanDescription bean, ValueInstantiator usual) {
    if (bean.getBeanClass() == HashSet.class) {
      return new Linked(HashSet.class, LinkedHashSet::new);
    }
    return bean.getBeanClass() == HashMap.class
        ? new Linked(HashMap.class, LinkedHashMap::new)
        : usual;
  }

  private static final class Linked extends ValueInstantiator.Base {
    private static final long serialVersionUID = 1L;

    private final transient Supplier<Object> empty;

    Linked(Class<?> type, Supplier<Object> empty) {
      super(type);
      this.empty = empty;
    }

    @Override
    public boolean canCreateUsingDefault() {
      return true;
    }

    @Override
    public Object createUsingDefault(DeserializationContext context) {
      return empty.get();
    }
  }
}
