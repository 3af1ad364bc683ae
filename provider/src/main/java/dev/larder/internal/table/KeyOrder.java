package dev.larder.internal.table;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import org.jspecify.annotations.Nullable;

/**
 * Orders keys of one hash as far as they allow. Keys that are {@code Comparable} to the same class
 * form a <em>family</em> and are ordered within it; all others tie, in the family {@code Object}.
 */
final class KeyOrder {
  private static final ClassValue<Class<?>> FAMILIES =
      new ClassValue<>() {
        @Override
        protected Class<?> computeValue(Class<?> type) {
          Class<?> family = comparedWith(type);
          return family != null && family.isAssignableFrom(type) ? family : Object.class;
        }
      };

  private KeyOrder() {}

  static Class<?> familyOf(Object key) {
    return FAMILIES.get(key.getClass());
  }

  static int compareFamilies(Class<?> one, Class<?> other) {
    if (one == other) {
      return 0;
    }
    int byName = one.getName().compareTo(other.getName());
    return byName != 0 ? byName : Integer.compare(one.hashCode(), other.hashCode());
  }

  @SuppressWarnings("unchecked") // both keys are of the class that the family compares with
  static int compareWithin(Class<?> family, Object one, Object other) {
    return family == Object.class ? 0 : ((Comparable<Object>) one).compareTo(other);
  }

  /** A generic argument, as in {@code Comparable<Pair<A, B>>}, promises nothing at run time. */
  private static @Nullable Class<?> comparedWith(Class<?> type) {
    for (Type parent : type.getGenericInterfaces()) {
      if (parent instanceof ParameterizedType generic && generic.getRawType() == Comparable.class) {
        return generic.getActualTypeArguments()[0] instanceof Class<?> plain ? plain : null;
      }
    }
    for (Class<?> parent : type.getInterfaces()) {
      if (Comparable.class.isAssignableFrom(parent)) {
        return comparedWith(parent);
      }
    }
    return type.getSuperclass() == null ? null : comparedWith(type.getSuperclass());
  }
}
