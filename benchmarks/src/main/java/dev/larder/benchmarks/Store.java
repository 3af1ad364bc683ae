package dev.larder.benchmarks;

import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** The least that every contender offers. */
interface Store<V> extends AutoCloseable {
  @Nullable V get(Long key);

  void put(Long key, V value);

  void remove(Long key);

  @Override
  default void close() {}

  /** Returns this store, with more to do after it has closed. */
  default Store<V> closing(Runnable more) {
    Store<V> inner = this;
    return new Store<>() {
      @Override
      public @Nullable V get(Long key) {
        return inner.get(key);
      }

      @Override
      public void put(Long key, V value) {
        inner.put(key, value);
      }

      @Override
      public void remove(Long key) {
        inner.remove(key);
      }

      @Override
      public void close() {
        try {
          inner.close();
        } finally {
          more.run();
        }
      }
    };
  }

  static <V> Store<V> of(
      Function<Long, @Nullable V> get, BiConsumer<Long, V> put, Consumer<Long> remove) {
    return new Store<>() {
      @Override
      public @Nullable V get(Long key) {
        return get.apply(key);
      }

      @Override
      public void put(Long key, V value) {
        put.accept(key, value);
      }

      @Override
      public void remove(Long key) {
        remove.accept(key);
      }
    };
  }

  /** A provider's cache, reached only through {@code javax.cache}. */
  record OfJCache<V>(Cache<Long, V> cache) implements Store<V> {
    @Override
    public @Nullable V get(Long key) {
      return cache.get(key);
    }

    @Override
    public void put(Long key, V value) {
      cache.put(key, value);
    }

    @Override
    public void remove(Long key) {
      cache.remove(key);
    }

    @Override
    public void close() {
      cache.getCacheManager().close();
    }
  }
}
