package dev.larder.internal.tier;

import dev.larder.internal.tier.NormalForms.Essence;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The normal forms of Guava's collections that are no list, set or map. */
final class GuavaForms {
  static final String PACKAGE = "com.google.common.collect.";

  /** For each interface, the view by which it defines {@code equals}. */
  private static final Map<String, String> VIEWS =
      Map.of(
          PACKAGE + "Multiset", "entrySet",
          PACKAGE + "Multimap", "asMap",
          PACKAGE + "Table", "rowMap",
          PACKAGE + "RangeSet", "asRanges",
          PACKAGE + "RangeMap", "asMapOfRanges");

  private GuavaForms() {}

  /** Also true of a stand-in that {@link SerialForms#resolve} has left as it was. */
  static boolean covers(Class<?> type) {
    return type.getName().startsWith(PACKAGE)
        && (kindOf(type) != null || type.getName().endsWith("SerializedForm"));
  }

  static Object of(Object given) throws IOException {
    Object object = kindOf(given.getClass()) == null ? SerialForms.restore(given) : given;
    String kind = kindOf(object.getClass());
    if (kind == null) {
      return object;
    }
    Object view = NormalForms.call(object, kind, VIEWS.getOrDefault(kind, ""));
    if (kind.endsWith("Multiset")) {
      Map<Object, Object> counts = new HashMap<>();
      for (Object entry : (Collection<?>) view) {
        counts.put(
            NormalForms.call(entry, kind + "$Entry", "getElement"),
            NormalForms.call(entry, kind + "$Entry", "getCount"));
      }
      view = counts;
    }
    return Essence.of(kind, view);
  }

  private static @Nullable String kindOf(@Nullable Class<?> type) {
    if (type == null) {
      return null;
    }
    if (VIEWS.containsKey(type.getName())) {
      return type.getName();
    }
    return Stream.concat(Stream.of(type.getInterfaces()), Stream.ofNullable(type.getSuperclass()))
        .flatMap(parent -> Stream.ofNullable(kindOf(parent)))
        .findFirst()
        .orElse(null);
  }
}
