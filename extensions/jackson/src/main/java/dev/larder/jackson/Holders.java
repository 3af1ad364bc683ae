package dev.larder.jackson;

import java.util.AbstractMap;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's objects that are no collections but have a fixed number of slots, and are stored as an
 * array of them. Jackson would lose the classes of what they hold.
 */
final class Holders {
  /** Comparators that hold nothing, and have one instance. */
  private static final Map<Class<?>, Object> ORDERS =
      Map.of(
          Collections.reverseOrder().getClass(),
          Collections.reverseOrder(),
          String.CASE_INSENSITIVE_ORDER.getClass(),
          String.CASE_INSENSITIVE_ORDER);

  private static final Set<Class<?>> SINGLE =
      Set.of(
          Optional.class,
          OptionalInt.class,
          OptionalLong.class,
          OptionalDouble.class,
          AtomicReference.class);

  private Holders() {}

  /** Returns how many slots the class has, or -1 if it is not a holder. */
  static int slotsOf(Class<?> type) {
    if (SINGLE.contains(type)) {
      return 1;
    }
    if (type == AbstractMap.SimpleEntry.class || type == AbstractMap.SimpleImmutableEntry.class) {
      return 2;
    }
    return ORDERS.containsKey(type) ? 0 : -1;
  }

  static List<?> contentsOf(Object holder) {
    if (holder instanceof Optional<?> optional) {
      return Collections.singletonList(optional.orElse(null));
    } else if (holder instanceof OptionalInt number) {
      return Collections.singletonList(number.isPresent() ? number.getAsInt() : null);
    } else if (holder instanceof OptionalLong number) {
      return Collections.singletonList(number.isPresent() ? number.getAsLong() : null);
    } else if (holder instanceof OptionalDouble number) {
      return Collections.singletonList(number.isPresent() ? number.getAsDouble() : null);
    } else if (holder instanceof AtomicReference<?> reference) {
      return Collections.singletonList(reference.get());
    } else if (holder instanceof Map.Entry<?, ?> entry) {
      return Arrays.asList(entry.getKey(), entry.getValue());
    }
    return List.of();
  }

  static Object make(Class<?> type, @Nullable Object[] contents) {
    if (type == Optional.class) {
      return Optional.ofNullable(contents[0]);
    } else if (type == OptionalInt.class) {
      return contents[0] == null ? OptionalInt.empty() : OptionalInt.of((Integer) contents[0]);
    } else if (type == OptionalLong.class) {
      return contents[0] == null ? OptionalLong.empty() : OptionalLong.of((Long) contents[0]);
    } else if (type == OptionalDouble.class) {
      return contents[0] == null ? OptionalDouble.empty() : OptionalDouble.of((Double) contents[0]);
    } else if (type == AtomicReference.class) {
      return new AtomicReference<>(contents[0]);
    } else if (type == AbstractMap.SimpleEntry.class) {
      return new AbstractMap.SimpleEntry<>(contents[0], contents[1]);
    }
    Object order = ORDERS.get(type);
    return order != null ? order : new AbstractMap.SimpleImmutableEntry<>(contents[0], contents[1]);
  }
}
