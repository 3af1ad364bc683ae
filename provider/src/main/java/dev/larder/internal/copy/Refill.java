package dev.larder.internal.copy;

import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Hashtable;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A container that hashes or compares its keys, and was filled while some may have been unfinished.
 * It is filled all the same before a constructor or a hook can look at it.
 */
final class Refill {
  /** A collection or a map. */
  private final Object container;

  /** The elements, or each key followed by its value. */
  private @Nullable Object[] contents;

  private boolean whole;

  private Refill(Object container, @Nullable Object[] contents) {
    this.container = container;
    this.contents = contents;
  }

  /** Fills an empty collection or map with copies of the contents. */
  static void fill(Object empty, @Nullable Object[] contents, Graph graph) throws Exception {
    int step = empty instanceof Map ? 2 : 1;
    boolean doubtful = false;
    for (int index = 0; index < contents.length; index++) {
      int doubts = graph.doubts();
      contents[index] = graph.copy(contents[index]);
      doubtful |= graph.doubts() != doubts && index % step == 0;
    }
    if (doubtful) {
      Refill refill = new Refill(empty, contents);
      if (graph.hasWorkLeft()) {
        // A blank key could cache a wrong hash. Tables are mended after any postponed work.
        graph.postpone(() -> {});
      } else {
        refill.tryToMend();
      }
      graph.review(refill);
    } else {
      addAll(empty, contents);
    }
  }

  /** Looks after a subclass of one of the JDK's hash tables, which its own hook has filled. */
  static void adopt(Object original, @Nullable Object copy, Graph graph) throws Exception {
    if (copy == null || !isHashTable(copy) || !isHashTable(original)) {
      return;
    }
    Collection<?> keys =
        original instanceof Map<?, ?> map ? map.keySet() : (Collection<?>) original;
    if (keys.stream().allMatch(graph::shares) && sizeOf(copy) >= sizeOf(original)) {
      return;
    }
    Refill refill = new Refill(copy, contentsOf(original));
    // Where the subclass has a say in what is read, it may have meant to drop something.
    refill.whole = sizeOf(copy) >= sizeOf(original) || Hooks.hasOwnReader(copy.getClass());
    if (!refill.whole) {
      graph.copyInPlace(refill.contents);
    }
    graph.review(refill);
  }

  boolean isWhole() {
    return whole;
  }

  /** As {@link #mend}, while an unfinished key may throw. */
  boolean tryToMend() {
    try {
      return mend();
    } catch (RuntimeException unfinishedKey) {
      return true;
    }
  }

  /** Fills the container again unless it is known to be right. Returns whether it was wrong. */
  boolean mend() {
    boolean wrong = !whole || isHashTable(container);
    if (whole) {
      if (isHashTable(container) && findsItsKeys()) {
        return false;
      }
      // A hook may have changed it since.
      contents = contentsOf(container);
    }
    whole = false;
    if (container instanceof Map<?, ?> map) {
      map.clear();
    } else {
      ((Collection<?>) container).clear();
    }
    addAll(container, contents);
    whole = sizeOf(container) * (container instanceof Map ? 2 : 1) == contents.length;
    return wrong;
  }

  private boolean findsItsKeys() {
    Collection<?> keys =
        container instanceof Map<?, ?> map ? map.keySet() : (Collection<?>) container;
    return keys.stream().allMatch(keys::contains);
  }

  private static boolean isHashTable(Object object) {
    return object instanceof HashSet
        || object instanceof HashMap
        || object instanceof Hashtable
        || object instanceof ConcurrentHashMap;
  }

  private static int sizeOf(Object container) {
    return container instanceof Map<?, ?> map ? map.size() : ((Collection<?>) container).size();
  }

  /** Returns a collection's elements, or each key of a map followed by its value. */
  static @Nullable Object[] contentsOf(Object container) {
    if (!(container instanceof Map<?, ?> map)) {
      return ((Collection<?>) container).toArray();
    }
    @Nullable Object[] contents = new Object[2 * map.size()];
    int end = 0;
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      // A concurrent map can grow or shrink meanwhile.
      if (end == contents.length) {
        contents = Arrays.copyOf(contents, 2 * end + 2);
      }
      contents[end++] = entry.getKey();
      contents[end++] = entry.getValue();
    }
    return end == contents.length ? contents : Arrays.copyOf(contents, end);
  }

  @SuppressWarnings("unchecked") // it takes what its original held
  static void addAll(Object container, @Nullable Object[] contents) {
    if (container instanceof Map) {
      var map = (Map<@Nullable Object, @Nullable Object>) container;
      for (int index = 0; index < contents.length; index += 2) {
        map.put(contents[index], contents[index + 1]);
      }
    } else {
      var collection = (Collection<@Nullable Object>) container;
      for (Object element : contents) {
        collection.add(element);
      }
    }
  }
}
