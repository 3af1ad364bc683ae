package dev.larder.internal.jcache;

import dev.larder.internal.copy.Copying;
import dev.larder.internal.tier.CodedValues;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Copies values through a codec. Serialization would not do even for a value that allows it: the
 * tier is written from the copy, which would lack what only the codec keeps, such as the fields of
 * a superclass that is not {@code Serializable}.
 */
final class CodecCopier implements UnaryOperator<Object> {
  /** With shared parts, the search is exponential in its depth. */
  private static final int DEEPEST_SEARCH = 8;

  /** Empty for a record whose module hides its fields. */
  private static final ClassValue<Optional<List<Field>>> REFERENCES =
      new ClassValue<>() {
        @Override
        protected Optional<List<Field>> computeValue(Class<?> record) {
          List<Field> fields =
              Stream.of(record.getDeclaredFields())
                  .filter(field -> !Modifier.isStatic(field.getModifiers()))
                  .filter(field -> !field.getType().isPrimitive())
                  .toList();
          return Optional.of(fields).filter(all -> all.stream().allMatch(Field::trySetAccessible));
        }
      };

  /** With no function of its own, this tells just the JDK's immutable values from the rest. */
  private static final Copying JDK_VALUES = Copying.with(UnaryOperator.identity());

  private final String cache;
  private final CodedValues coded;
  private final Copying serially;

  CodecCopier(String cache, CodedValues coded, Copying serially) {
    this.cache = cache;
    this.coded = coded;
    this.serially = serially;
  }

  @Override
  public Object apply(Object value) {
    if (!CodedValues.takes(value) || isImmutable(value, 0)) {
      return value;
    }
    try {
      return coded.copy(value);
    } catch (IOException refusal) {
      // An entry from before the codec must stay readable. A put still fails, at the tier.
      try {
        return serially.copy(value);
      } catch (CacheException notSerializable) {
        throw new CacheException("in the cache '" + cache + "', " + refusal.getMessage(), refusal);
      }
    }
  }

  /** Knows records, and the collections of {@code List.of} and its like, by what they hold. */
  private static boolean isImmutable(@Nullable Object object, int depth) {
    if (object == null || !JDK_VALUES.copies(object)) {
      return true;
    }
    if (depth == DEEPEST_SEARCH) {
      return false;
    }
    if (object instanceof Record) {
      return hasImmutableFields(object, depth + 1);
    }
    if (object instanceof Optional<?> optional) {
      return isImmutable(optional.orElse(null), depth + 1);
    }
    if (!object.getClass().getName().startsWith("java.util.ImmutableCollections$")) {
      return false;
    }
    return object instanceof Map<?, ?> map
        ? areImmutable(map.keySet(), depth + 1) && areImmutable(map.values(), depth + 1)
        : object instanceof Collection<?> all && areImmutable(all, depth + 1);
  }

  private static boolean areImmutable(Collection<?> objects, int depth) {
    for (Object each : objects) {
      if (!isImmutable(each, depth)) {
        return false;
      }
    }
    return true;
  }

  private static boolean hasImmutableFields(Object record, int depth) {
    Optional<List<Field>> fields = REFERENCES.get(record.getClass());
    try {
      for (Field field : fields.orElse(List.of())) {
        if (!isImmutable(field.get(record), depth)) {
          return false;
        }
      }
      return fields.isPresent();
    } catch (IllegalAccessException hidden) {
      return false;
    }
  }
}
