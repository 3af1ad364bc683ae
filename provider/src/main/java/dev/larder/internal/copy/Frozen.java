package dev.larder.internal.copy;

import java.io.Serializable;
import java.util.AbstractList;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.Spliterator;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Marks a collection that can never change: it holds only immutables, and nothing but one
 * unmodifiable wrapper refers to it. All copies of a stored value share it, so a read takes no time
 * for its size. The mark shows neither through the wrapper nor in a serialized form.
 */
final class Frozen {
  /** The classes that have no state but their contents and order, and that a read leaves alone. */
  private static final Set<Class<?>> INERT =
      Set.of(
          ArrayList.class,
          HashSet.class,
          LinkedHashSet.class,
          TreeSet.class,
          HashMap.class,
          LinkedHashMap.class,
          TreeMap.class,
          EnumMap.class,
          ConcurrentHashMap.class);

  /** A wrapper passes {@code equals} on, which is far quicker than a {@link Peephole}. */
  private static final class Question {
    @Nullable Object answer;
  }

  private interface Marked {
    Owner owner();
  }

  /** Set once, before the copy that the cache keeps is published. */
  private static final class Owner {
    @Nullable Object wrapper;
  }

  private Frozen() {}

  /** Returns a fresh copy with the mark, or null if it could change. */
  @SuppressWarnings("unchecked") // it is only read
  static @Nullable Object mark(Object copy, Graph graph) {
    if (!isInert(copy, graph) || !Arrays.stream(Refill.contentsOf(copy)).allMatch(graph::shares)) {
      return null;
    }
    if (copy instanceof Map) {
      return new FrozenMap((Map<Object, Object>) copy);
    }
    return copy instanceof Set
        ? new FrozenSet((Set<Object>) copy)
        : new FrozenList((List<Object>) copy);
  }

  /** Tells a backing that has the mark which wrapper was made around it. */
  static void claim(Object backing, Object wrapper) {
    if (backing instanceof Marked marked) {
      marked.owner().wrapper = wrapper;
    }
  }

  /** Returns the marked collection that this very wrapper has claimed, or else null. */
  static @Nullable Object behind(Object wrapper) {
    return within(wrapper) instanceof Marked marked && marked.owner().wrapper == wrapper
        ? marked
        : null;
  }

  /** Returns the marked collection that a wrapper leads to, perhaps through decorators, or null. */
  static @Nullable Object within(Object wrapper) {
    Question question = new Question();
    try {
      return wrapper.equals(question) ? question.answer : null;
    } catch (RuntimeException notOurs) {
      // A lazy collection, for one, may be unable to say what it equals.
      return null;
    }
  }

  private static boolean answers(@Nullable Object other, Object frozen) {
    if (other instanceof Question question) {
      question.answer = frozen;
      return true;
    }
    return false;
  }

  private static boolean isInert(Object copy, Graph graph) {
    Class<?> type = copy.getClass();
    if (!INERT.contains(type)) {
      return copy instanceof EnumSet
          || type.getName().startsWith("java.util.ImmutableCollections$");
    }
    if (copy instanceof SortedSet<?> set) {
      return graph.shares(set.comparator());
    }
    if (copy instanceof SortedMap<?, ?> map) {
      return graph.shares(map.comparator());
    }
    return !(copy instanceof LinkedHashMap<?, ?> linked && isReorderedByReads(linked));
  }

  @SuppressWarnings("NonApiType") // only this class has an access order
  private static boolean isReorderedByReads(LinkedHashMap<?, ?> map) {
    if (map.size() < 2) {
      return false;
    }
    var trial = (Map<?, ?>) map.clone();
    Object first = trial.keySet().iterator().next();
    var unused = trial.get(first);
    return trial.keySet().iterator().next() != first;
  }

  private static final class FrozenList extends AbstractList<Object>
      implements Marked, Serializable, RandomAccess {
    private final List<Object> contents;
    private final transient Owner owner = new Owner();

    FrozenList(List<Object> contents) {
      this.contents = contents;
    }

    @Override
    public Owner owner() {
      return owner;
    }

    @Override
    public Object get(int index) {
      return contents.get(index);
    }

    @Override
    public boolean contains(Object element) {
      return contents.contains(element);
    }

    @Override
    public int size() {
      return contents.size();
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return answers(other, this) || contents.equals(other);
    }

    @Override
    public int hashCode() {
      return contents.hashCode();
    }

    private Object writeReplace() {
      return contents;
    }
  }

  private static final class FrozenSet extends AbstractSet<Object> implements Marked, Serializable {
    private final Set<Object> contents;
    private final transient Owner owner = new Owner();

    FrozenSet(Set<Object> contents) {
      this.contents = contents;
    }

    @Override
    public Owner owner() {
      return owner;
    }

    @Override
    public Iterator<Object> iterator() {
      return contents.iterator();
    }

    @Override
    public Spliterator<Object> spliterator() {
      return contents.spliterator();
    }

    @Override
    public boolean contains(Object element) {
      return contents.contains(element);
    }

    @Override
    public int size() {
      return contents.size();
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return answers(other, this) || contents.equals(other);
    }

    @Override
    public int hashCode() {
      return contents.hashCode();
    }

    private Object writeReplace() {
      return contents;
    }
  }

  private static final class FrozenMap extends AbstractMap<Object, Object>
      implements Marked, Serializable {
    private final Map<Object, Object> contents;
    private final transient Owner owner = new Owner();

    FrozenMap(Map<Object, Object> contents) {
      this.contents = contents;
    }

    @Override
    public Owner owner() {
      return owner;
    }

    @Override
    public @Nullable Object get(Object key) {
      return contents.get(key);
    }

    @Override
    public boolean containsKey(Object key) {
      return contents.containsKey(key);
    }

    @Override
    public Set<Object> keySet() {
      return contents.keySet();
    }

    @Override
    public Collection<Object> values() {
      return contents.values();
    }

    @Override
    public Set<Map.Entry<Object, Object>> entrySet() {
      return contents.entrySet();
    }

    @Override
    public int size() {
      return contents.size();
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return answers(other, this) || contents.equals(other);
    }

    @Override
    public int hashCode() {
      return contents.hashCode();
    }

    private Object writeReplace() {
      return contents;
    }
  }
}
