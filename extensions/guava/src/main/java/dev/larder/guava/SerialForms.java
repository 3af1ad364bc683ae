package dev.larder.guava;

import static java.util.Objects.requireNonNull;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.ForwardingCache;
import com.google.common.cache.ForwardingLoadingCache;
import com.google.common.cache.LoadingCache;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What is written in place of a cache, and is read back as an empty one.
 *
 * <p>A loader or listener that refers back to its cache is read before the form is resolved, and is
 * given the form itself. So each form is a cache too, and forwards to the one that it became.
 */
final class SerialForms {
  private SerialForms() {}

  static final class OfCache<K, V> extends ForwardingCache<K, V> implements Serializable {
    private static final long serialVersionUID = 1;

    private final Settings<K, V> settings;
    private transient @Nullable Cache<K, V> cache;

    OfCache(Settings<K, V> settings) {
      this.settings = settings;
    }

    private Object readResolve() {
      cache = Assembly.cache(settings);
      return cache;
    }

    @Override
    protected Cache<K, V> delegate() {
      return requireNonNull(cache, "The cache is still being deserialized");
    }
  }

  static final class OfLoadingCache<K, V> extends ForwardingLoadingCache<K, V>
      implements Serializable {
    private static final long serialVersionUID = 1;

    private final Settings<K, V> settings;
    private final CacheLoader<? super K, V> loader;
    private transient @Nullable LoadingCache<K, V> cache;

    OfLoadingCache(Settings<K, V> settings, CacheLoader<? super K, V> loader) {
      this.settings = settings;
      this.loader = loader;
    }

    private Object readResolve() {
      cache = Assembly.loadingCache(settings, loader);
      return cache;
    }

    @Override
    protected LoadingCache<K, V> delegate() {
      return requireNonNull(cache, "The cache is still being deserialized");
    }
  }
}
