package dev.larder.internal.tier;

import dev.larder.internal.tier.Place.Variety;
import java.io.File;
import java.net.URL;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;

/** What the objects in one key show, gathered while it is described. */
final class KeyTraits {
  /** Their types compare by rules of their own, for which there is no normal form here. */
  private static final List<String> IRREGULAR =
      List.of(
          "java.awt.",
          "java.security.",
          "java.text.",
          "javax.crypto.",
          "javax.naming.",
          "com.sun.org.apache.xerces.",
          "com.google.common.hash.",
          "com.google.common.net.");

  private static final ClassValue<Boolean> IS_IRREGULAR =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return type == IdentityHashMap.class
              || (type == File.class && File.separatorChar == '\\')
              || (!Enum.class.isAssignableFrom(type)
                  && IRREGULAR.stream().anyMatch(type.getName()::startsWith));
        }
      };

  Variety variety = Variety.NONE;
  private final List<Class<?>> foreign = new ArrayList<>();
  private boolean collective;
  private boolean comparable = true;
  private @Nullable String doubt;
  private long shape;

  void note(Object object, Variety ofObject) {
    Class<?> type = object.getClass();
    variety = ofObject.compareTo(variety) > 0 ? ofObject : variety;
    if (!NormalForms.isJdk(type)
        && !type.isArray()
        && !(object instanceof Enum)
        && !foreign.contains(type)) {
      foreign.add(type);
    }
    collective |=
        object instanceof Collection || object instanceof Map || object instanceof Map.Entry;
    shape |= 1L << type.getName().hashCode();
    if (object instanceof URL) {
      comparable = false;
      doubt = "a URL equals another whose host has the same IP address; use a URI";
    } else if (IS_IRREGULAR.get(type)) {
      doubt = "equal instances of " + type.getName() + " can differ in their serialized form";
    } else if (ignoresCase(object)) {
      doubt = "a set or map that ignores case equals others that have other members";
    }
  }

  /** For a key whose {@code equals} compares a hash from the JVM that made it. */
  void noteStoredHash() {
    comparable = false;
  }

  @SuppressWarnings("ReferenceEquality") // a singleton, also when it is read back
  private static boolean ignoresCase(Object object) {
    Comparator<?> order =
        object instanceof SortedSet<?> set
            ? set.comparator()
            : object instanceof SortedMap<?, ?> map ? map.comparator() : null;
    return order != null
        && (order == String.CASE_INSENSITIVE_ORDER
            || order.equals(String.CASE_INSENSITIVE_ORDER.reversed()));
  }

  /** Whether a key that is not in its normal form would not equal one that is. */
  boolean mindsItsSpelling(Object key) {
    return comparable && !foreign.isEmpty() && NormalCopy.differsFrom(key);
  }

  Place placeOf(Object key, String home, String own) {
    boolean verbatim = !collective && variety != Variety.COMMON;
    return new Place(key, home, own, variety, foreign, verbatim, comparable, doubt, shape);
  }
}
