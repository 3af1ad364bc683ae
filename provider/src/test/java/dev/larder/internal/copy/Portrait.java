package dev.larder.internal.copy;

import static org.assertj.core.api.Assertions.catchThrowable;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;

/** Describes all that can be observed of a graph: classes, contents, order and sharing. */
final class Portrait {
  private final StringBuilder text = new StringBuilder();
  private final IdentityHashMap<Object, Integer> numbers = new IdentityHashMap<>();
  private final Set<Object> mutable = Collections.newSetFromMap(new IdentityHashMap<>());
  private int linksToRecords;

  Portrait(Object root) {
    draw(root);
  }

  String text() {
    return text.toString();
  }

  Set<Object> mutableParts() {
    return mutable;
  }

  /** Returns how many references lead to a record. */
  int linksToRecords() {
    return linksToRecords;
  }

  private void draw(Object object) {
    linksToRecords += object instanceof Record ? 1 : 0;
    if (object == null || Immutables.contains(object) || object == Specimens.Resolving.ONLY) {
      text.append(object).append(' ');
      return;
    }
    boolean fixed = object.getClass().getName().contains("Immutable");
    // Serialization gives some empty collections an instance each, and nobody can tell.
    if (!fixed && numbers.putIfAbsent(object, numbers.size()) != null) {
      text.append('#').append(numbers.get(object)).append(' ');
      return;
    }
    if (!fixed) {
      mutable.add(object);
    }
    text.append(object.getClass().getName()).append('(');
    if (object instanceof Map<?, ?> map) {
      drawMap(map);
    } else if (object instanceof Collection<?> collection) {
      drawCollection(collection, fixed);
    } else if (object.getClass().isArray()) {
      IntStream.range(0, Array.getLength(object)).forEach(i -> draw(Array.get(object, i)));
    } else if (object instanceof AtomicReference<?> reference) {
      draw(reference.get());
    } else if (object instanceof Throwable failure) {
      drawFields(failure);
    } else if (object.getClass().getName().startsWith("java.")) {
      // A cycle through List.of leaves the JDK's serial form in the copy, with no text of its own.
      text.append(object.getClass().getName().equals("java.util.CollSer") ? "" : object);
    } else {
      drawFields(object);
    }
    text.append(") ");
  }

  private void drawMap(Map<?, ?> map) {
    if (map instanceof SortedMap<?, ?> sorted) {
      draw(sorted.comparator());
    }
    if (map instanceof LinkedHashMap<?, ?> linked && !map.isEmpty()) {
      // Shows whether it is in access order.
      Map<?, ?> probe = (Map<?, ?>) linked.clone();
      Object first = probe.keySet().iterator().next();
      text.append(probe.get(first) != null && probe.keySet().iterator().next() == first);
    }
    List<Map.Entry<?, ?>> entries = new ArrayList<>(map.entrySet());
    if (!(map instanceof SortedMap || map instanceof LinkedHashMap)) {
      entries.sort(Comparator.comparing(entry -> entry.getKey().hashCode()));
      entries.forEach(entry -> text.append(map.containsKey(entry.getKey())));
    }
    for (Map.Entry<?, ?> entry : entries) {
      draw(entry.getKey());
      draw(entry.getValue());
    }
  }

  private void drawCollection(Collection<?> collection, boolean fixed) {
    List<Object> elements = new ArrayList<>(collection);
    if (collection instanceof SortedSet<?> sorted) {
      draw(sorted.comparator());
    } else if (collection instanceof Set && !(collection instanceof LinkedHashSet)) {
      elements.sort(Comparator.comparing(Object::hashCode));
      text.append(collection.containsAll(elements));
    } else if (fixed) {
      text.append(catchThrowable(() -> text.append(collection.contains(null))) != null);
    }
    elements.forEach(this::draw);
  }

  private void drawFields(Object object) {
    for (Class<?> level = object.getClass();
        level.getClassLoader() != null;
        level = level.getSuperclass()) {
      for (Field field : level.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          field.setAccessible(true);
          try {
            draw(field.get(object));
          } catch (IllegalAccessException e) {
            throw new LinkageError(field.toString(), e);
          }
        }
      }
    }
  }
}
