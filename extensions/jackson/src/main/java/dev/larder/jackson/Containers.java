package dev.larder.jackson;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the class that a collection or map is stored as, and makes one again. An interface, such
 * as {@code List}, stands for an unmodifiable one.
 */
final class Containers {
  private static final Pattern UNMODIFIABLE =
      Pattern.compile("Immutable|Unmodifiable|Empty|Singleton|Copies");

  /** From the most particular to the least: an interface, and a class that can be modified. */
  private static final List<Kind> KINDS =
      List.of(
          new Kind(SortedMap.class, TreeMap.class),
          new Kind(Map.class, LinkedHashMap.class),
          new Kind(List.class, ArrayList.class),
          new Kind(SortedSet.class, TreeSet.class),
          new Kind(Set.class, LinkedHashSet.class),
          new Kind(Collection.class, ArrayList.class));

  private record Kind(Class<?> face, Class<?> modifiable) {}

  private Containers() {}

  static boolean includes(Class<?> type) {
    return Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type);
  }

  /** A view or a wrapper is stored as a plain container, where no caller could tell by a cast. */
  static Class<?> storedAs(Class<?> type, Class<?> declared) {
    if (EnumSet.class.isAssignableFrom(type)) {
      return EnumSet.class;
    }
    if (type == EnumMap.class || Makers.constructorOf(type) != null) {
      return type;
    }
    Method copyOf = Makers.copyFactoryOf(type);
    if (copyOf != null) {
      return copyOf.getDeclaringClass();
    }
    Kind kind = kindOf(type);
    Class<?> plain = UNMODIFIABLE.matcher(type.getName()).find() ? kind.face() : kind.modifiable();
    boolean view = Fields.isOfJdk(type) && type.isMemberClass();
    boolean castable = Modifier.isPublic(type.getModifiers()) && !view && !includes(declared);
    if (castable || !declared.isAssignableFrom(kind.modifiable())) {
      throw new Refusal(
          "a %s cannot be made again from its contents; copy it into one of the JDK's collections"
              .formatted(type.getName()));
    }
    return plain;
  }

  private static Kind kindOf(Class<?> type) {
    for (Kind kind : KINDS) {
      if (kind.face().isAssignableFrom(type)) {
        return kind;
      }
    }
    throw new IllegalArgumentException(type.getName() + " is no container");
  }

  static Class<?> interfaceOf(Class<?> type) {
    return kindOf(type).face();
  }

  static boolean isSorted(Class<?> type) {
    return SortedSet.class.isAssignableFrom(type)
        || SortedMap.class.isAssignableFrom(type)
        || PriorityQueue.class.isAssignableFrom(type)
        || PriorityBlockingQueue.class.isAssignableFrom(type);
  }

  static boolean isOfEnum(Class<?> type) {
    return type == EnumSet.class || type == EnumMap.class;
  }

  static @Nullable Comparator<?> orderOf(Object sorted) {
    if (sorted instanceof SortedSet<?> set) {
      return set.comparator();
    }
    if (sorted instanceof SortedMap<?, ?> map) {
      return map.comparator();
    }
    return sorted instanceof PriorityQueue<?> queue
        ? queue.comparator()
        : ((PriorityBlockingQueue<?>) sorted).comparator();
  }

  static Class<?> enumOf(Object container) {
    Set<?> constants = container instanceof Map<?, ?> map ? map.keySet() : (Set<?>) container;
    if (!constants.isEmpty()) {
      return ((Enum<?>) constants.iterator().next()).getDeclaringClass();
    }
    // An empty one shows its enum to serialization alone.
    List<Class<?>> seen = new ArrayList<>();
    try (var out =
        new ObjectOutputStream(OutputStream.nullOutputStream()) {
          @Override
          protected void annotateClass(Class<?> type) {
            seen.add(type);
          }
        }) {
      out.writeObject(container);
    } catch (IOException e) {
      throw new Refusal(e.toString(), e);
    }
    return seen.stream().filter(Class::isEnum).findFirst().orElseThrow();
  }

  /** Returns something to fill and then {@link #finish}. The header is its comparator or enum. */
  @SuppressWarnings({"unchecked", "rawtypes"}) // the JDK checks that the class is an enum
  static Object begin(Class<?> type, @Nullable Object header) {
    if (isOfEnum(type)) {
      return type == EnumSet.class ? EnumSet.noneOf((Class) header) : new EnumMap((Class) header);
    }
    Constructor<?> constructor = Makers.constructorOf(type);
    try {
      if (constructor == null) {
        constructor = kindOf(type).modifiable().getConstructor();
      }
      Object empty = constructor.newInstance();
      if (isSorted(type) && !Objects.equals(orderOf(empty), header)) {
        empty = emptyWithOrder(constructor.getDeclaringClass(), (Comparator<?>) header);
      }
      // A subclass's constructor may have added to it.
      if (empty instanceof Map<?, ?> map) {
        map.clear();
      } else {
        ((Collection<?>) empty).clear();
      }
      return empty;
    } catch (ReflectiveOperationException e) {
      throw new Refusal("a " + type.getName() + " cannot be made: " + e, e);
    }
  }

  private static Object emptyWithOrder(Class<?> type, @Nullable Comparator<?> order)
      throws ReflectiveOperationException {
    return type == PriorityBlockingQueue.class
        ? new PriorityBlockingQueue<>(1, order)
        : type.getConstructor(Comparator.class).newInstance(order);
  }

  static Object finish(Class<?> type, Object filled) {
    if (type.isInterface()) {
      return unmodifiable(type, filled);
    }
    if (type.isInstance(filled)) {
      return filled;
    }
    Method copyOf = Makers.copyFactoryOf(type);
    if (copyOf == null) {
      throw new Refusal("a " + type.getName() + " has no usable constructor");
    }
    try {
      return copyOf.invoke(null, filled);
    } catch (ReflectiveOperationException e) {
      throw new Refusal("a " + type.getName() + " cannot be made: " + e, e);
    }
  }

  private static Object unmodifiable(Class<?> face, Object filled) {
    if (filled instanceof NavigableMap<?, ?> map) {
      return Collections.unmodifiableNavigableMap(map);
    } else if (filled instanceof Map<?, ?> map) {
      return Collections.unmodifiableMap(map);
    } else if (filled instanceof NavigableSet<?> set) {
      return Collections.unmodifiableNavigableSet(set);
    } else if (filled instanceof Set<?> set) {
      return Collections.unmodifiableSet(set);
    }
    List<?> list = (List<?>) filled;
    // Where it can be had, the truly immutable list spares a cache its copies.
    return face == List.class ? list.stream().toList() : Collections.unmodifiableCollection(list);
  }
}
