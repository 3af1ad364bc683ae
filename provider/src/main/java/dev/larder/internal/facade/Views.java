package dev.larder.internal.facade;

import static java.util.Objects.requireNonNull;

import java.util.AbstractCollection;
import java.util.AbstractMap;
import java.util.Collection;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The key, value and entry collections of a {@link MapView}. None of them counts as an access. */
final class Views {
  private Views() {}

  private abstract static class View<K, V, E> extends AbstractCollection<E> {
    final MapView<K, V> map;

    View(MapView<K, V> map) {
      this.map = map;
    }

    abstract E element(Map.Entry<K, V> entry);

    @Override
    public final int size() {
      return map.size();
    }

    @Override
    public final void clear() {
      map.clear();
    }

    @Override
    public final Iterator<E> iterator() {
      Iterator<Map.Entry<K, V>> entries = map.liveEntries();
      return new Iterator<>() {
        private @Nullable K lastKey;

        @Override
        public boolean hasNext() {
          return entries.hasNext();
        }

        @Override
        public E next() {
          Map.Entry<K, V> entry = entries.next();
          lastKey = entry.getKey();
          return element(entry);
        }

        @Override
        public void remove() {
          if (lastKey == null) {
            throw new IllegalStateException("remove() must follow next()");
          }
          map.remove(lastKey);
          lastKey = null;
        }
      };
    }

    /** Not sized, because the size can change during a stream, and counts dead entries. */
    @Override
    public final Spliterator<E> spliterator() {
      int distinct = this instanceof Set ? Spliterator.DISTINCT : 0;
      return Spliterators.spliteratorUnknownSize(
          iterator(), Spliterator.CONCURRENT | Spliterator.NONNULL | distinct);
    }

    @Override
    public final boolean removeIf(Predicate<? super E> filter) {
      requireNonNull(filter, "filter");
      boolean changed = false;
      for (var entries = map.liveEntries(); entries.hasNext(); ) {
        Map.Entry<K, V> entry = entries.next();
        changed |= filter.test(element(entry)) && removeTested(entry);
      }
      return changed;
    }

    /** A value that was written after the filter saw the old one has not been judged. */
    boolean removeTested(Map.Entry<K, V> entry) {
      return map.remove(entry.getKey(), entry.getValue());
    }
  }

  private abstract static class SetView<K, V, E> extends View<K, V, E> implements Set<E> {
    SetView(MapView<K, V> map) {
      super(map);
    }

    @Override
    public final boolean equals(@Nullable Object other) {
      return other == this
          || (other instanceof Set<?> set && set.size() == size() && containsAll(set));
    }

    @Override
    public final int hashCode() {
      return stream().mapToInt(Object::hashCode).sum();
    }
  }

  static final class Keys<K, V> extends SetView<K, V, K> {
    Keys(MapView<K, V> map) {
      super(map);
    }

    @Override
    K element(Map.Entry<K, V> entry) {
      return entry.getKey();
    }

    @Override
    public boolean contains(@Nullable Object key) {
      return map.containsKey(key);
    }

    @Override
    public boolean remove(@Nullable Object key) {
      return map.remove(key) != null;
    }

    /** Goes by the keys given, so that it also beats their loads. */
    @Override
    public boolean removeAll(Collection<?> keys) {
      boolean changed = false;
      for (Object key : keys) {
        changed |= remove(key);
      }
      return changed;
    }

    @Override
    boolean removeTested(Map.Entry<K, V> entry) {
      return remove(entry.getKey());
    }
  }

  static final class Values<K, V> extends View<K, V, V> {
    Values(MapView<K, V> map) {
      super(map);
    }

    @Override
    V element(Map.Entry<K, V> entry) {
      return entry.getValue();
    }

    @Override
    public boolean contains(@Nullable Object value) {
      return map.containsValue(value);
    }
  }

  static final class Entries<K, V> extends SetView<K, V, Map.Entry<K, V>> {
    Entries(MapView<K, V> map) {
      super(map);
    }

    @Override
    Map.Entry<K, V> element(Map.Entry<K, V> entry) {
      return new AbstractMap.SimpleEntry<>(entry) {
        @Override
        public V setValue(V value) {
          map.put(getKey(), value);
          return super.setValue(value);
        }
      };
    }

    @Override
    public boolean contains(@Nullable Object object) {
      return object instanceof Map.Entry<?, ?> entry
          && map.containsEntry(entry.getKey(), entry.getValue());
    }

    @Override
    public boolean remove(@Nullable Object object) {
      return object instanceof Map.Entry<?, ?> entry
          && map.remove(entry.getKey(), entry.getValue());
    }
  }
}
