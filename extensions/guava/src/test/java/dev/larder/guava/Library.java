package dev.larder.guava;

import com.google.common.base.Ticker;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.cache.RemovalListener;
import com.google.common.cache.Weigher;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;

/** The two builders behind one interface, so that Guava has to meet each expectation too. */
enum Library {
  GUAVA,
  LARDER;

  private static final Logger GUAVA_LOG = Logger.getLogger("com.google.common.cache");

  static {
    GUAVA_LOG.setLevel(Level.OFF);
  }

  interface EitherBuilder {
    EitherBuilder initialCapacity(int entries);

    EitherBuilder concurrencyLevel(int threads);

    EitherBuilder maximumSize(long size);

    EitherBuilder maximumWeight(long weight);

    <K, V> EitherBuilder weigher(Weigher<K, V> weigher);

    EitherBuilder weakKeys();

    EitherBuilder weakValues();

    EitherBuilder softValues();

    EitherBuilder expireAfterWrite(Duration duration);

    EitherBuilder expireAfterWrite(long duration, TimeUnit unit);

    EitherBuilder expireAfterAccess(Duration duration);

    EitherBuilder expireAfterAccess(long duration, TimeUnit unit);

    EitherBuilder refreshAfterWrite(Duration duration);

    EitherBuilder refreshAfterWrite(long duration, TimeUnit unit);

    EitherBuilder ticker(Ticker ticker);

    <K, V> EitherBuilder removalListener(RemovalListener<K, V> listener);

    EitherBuilder recordStats();

    <K, V> Cache<K, V> build();

    <K, V> LoadingCache<K, V> build(CacheLoader<? super K, V> loader);
  }

  EitherBuilder builder() {
    return byName(
        this == GUAVA
            ? com.google.common.cache.CacheBuilder.newBuilder()
            : CacheBuilder.newBuilder());
  }

  EitherBuilder from(String spec) {
    return byName(
        this == GUAVA ? com.google.common.cache.CacheBuilder.from(spec) : CacheBuilder.from(spec));
  }

  private static EitherBuilder byName(Object builder) {
    return (EitherBuilder)
        Proxy.newProxyInstance(
            EitherBuilder.class.getClassLoader(),
            new Class<?>[] {EitherBuilder.class},
            (proxy, method, arguments) -> {
              try {
                Object result =
                    builder
                        .getClass()
                        .getMethod(method.getName(), method.getParameterTypes())
                        .invoke(builder, arguments);
                return result == builder ? proxy : result;
              } catch (InvocationTargetException failure) {
                throw failure.getCause();
              }
            });
  }
}
