package dev.larder.spring;

import dev.larder.AsyncCache;
import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderConfiguration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.integration.CacheLoaderException;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.support.NullValue;
import org.springframework.cache.support.SimpleValueWrapper;

/**
 * Spring's {@link Cache} on a {@link LarderCache}. Get one from {@link LarderSpringCacheManager}.
 *
 * <p>A call that brings a value loader, as {@code @Cacheable(sync = true)} does, is one of Larder's
 * loads. A change waits for a tier, unless it is made on an event loop or as a method's future,
 * {@code Mono} or {@code Flux} completes; later calls of this object see it either way. A tier's
 * failure is logged, and fails no call but {@link #putIfAbsent}.
 */
public final class LarderSpringCache implements Cache {
  private final LarderCache<Object, Object> cache;
  private final AsyncCache<Object, Object> async;
  private final Changes changes;
  private final GrowthWarning growth;

  /** Whether a blocking value loader may be called on another thread. */
  private final boolean loadsElsewhere;

  /** Whether a loaded null is an absence, which has a lifetime of its own. */
  private final boolean cachesAbsences;

  LarderSpringCache(LarderCache<Object, Object> cache) {
    this.cache = cache;
    LarderConfiguration<?, ?> configuration = configurationOf(cache);
    async = cache.async();
    changes = new Changes(cache, mayWait(configuration));
    growth = new GrowthWarning(cache);
    loadsElsewhere =
        configuration.getLoadTimeout().isPresent()
            || configuration.getRefreshAfterWrite().isPresent();
    cachesAbsences = configuration.getCacheAbsent().isPresent();
  }

  @SuppressWarnings("unchecked") // a class literal has no type arguments
  static <K, V> LarderConfiguration<K, V> configurationOf(LarderCache<K, V> cache) {
    return cache.getConfiguration(LarderConfiguration.class);
  }

  private static boolean mayWait(LarderConfiguration<?, ?> configuration) {
    for (CacheEntryListenerConfiguration<?, ?> listener :
        configuration.getCacheEntryListenerConfigurations()) {
      if (listener.isSynchronous()) {
        return true;
      }
    }
    return configuration.getRedisUri().isPresent()
        || configuration.getDiskDirectory().isPresent()
        || configuration.getOffHeapSize().isPresent()
        || configuration.isWriteThrough();
  }

  @Override
  public String getName() {
    return cache.getName();
  }

  /** Returns the cache beneath, which holds {@link NullValue} for a null. */
  @Override
  public LarderCache<Object, Object> getNativeCache() {
    return cache;
  }

  @Override
  public @Nullable ValueWrapper get(Object key) {
    changes.awaitThoseOf(key);
    return wrap(cache.get(key));
  }

  @Override
  @SuppressWarnings("unchecked") // with no type, the caller has chosen to go unchecked
  public <T> @Nullable T get(Object key, @Nullable Class<T> type) {
    changes.awaitThoseOf(key);
    Object value = fromStored(cache.get(key));
    if (value != null && type != null && !type.isInstance(value)) {
      throw new IllegalStateException(
          "The cache '%s' holds a %s for this key, not a %s"
              .formatted(getName(), value.getClass().getName(), type.getName()));
    }
    return (T) value;
  }

  @Override
  @SuppressWarnings("unchecked") // as the contract has it
  public <T> @Nullable T get(Object key, Callable<T> valueLoader) {
    changes.awaitThoseOf(key);
    var load = new Load(valueLoader, loadsElsewhere ? AopState.capture() : AopState.NONE);
    try {
      Object stored = cache.getOrCompute(key, load);
      // A shared load of another kind may have found nothing, which says nothing of this loader.
      return (T) fromStored(stored != null || cachesAbsences ? stored : load.apply(key));
    } catch (MethodFailure failure) {
      throw new ValueRetrievalException(key, valueLoader, failure.thrown());
    } catch (RuntimeException failure) {
      // After a fault of the cache's Spring may call the method again, and then without its advice.
      throw load.begun || failure instanceof CacheLoaderException
          ? new ValueRetrievalException(key, valueLoader, failure)
          : failure;
    }
  }

  private final class Load implements Function<Object, @Nullable Object> {
    private final Callable<?> method;
    private final AopState state;
    volatile boolean begun;

    Load(Callable<?> method, AopState state) {
      this.method = method;
      this.state = state;
    }

    @Override
    public @Nullable Object apply(Object key) {
      begun = true;
      try (AopState.Scope scope = state.enter()) {
        return toLoaded(method.call());
      } catch (Exception thrown) {
        throw MethodFailure.of(thrown);
      }
    }
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    CompletableFuture<@Nullable Object> found = async.getIfPresent(key);
    if (hasSucceeded(found)) {
      ValueWrapper hit = wrap(found.join());
      // Told of a miss at once, Spring calls the method on the caller's thread.
      return hit == null ? null : CompletableFuture.completedFuture(hit);
    }
    return AopState.capture().follow(found, LarderSpringCache::wrap);
  }

  @Override
  @SuppressWarnings("unchecked") // as the contract has it
  public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> valueLoader) {
    // With a tier, or behind another caller, the loader is called on one of Larder's threads.
    AopState state = AopState.capture();
    CompletableFuture<@Nullable Object> loaded = async.get(key, same -> load(valueLoader, state));
    return (CompletableFuture<T>)
        (hasSucceeded(loaded)
            ? CompletableFuture.completedFuture(fromStored(loaded.join()))
            : state.follow(loaded, LarderSpringCache::fromStored));
  }

  private CompletableFuture<@Nullable Object> load(
      Supplier<? extends CompletableFuture<?>> method, AopState state) {
    try (AopState.Scope scope = state.enter()) {
      return method
          .get()
          .handle(
              (value, thrown) -> {
                if (thrown != null) {
                  throw MethodFailure.of(thrown);
                }
                return toLoaded(value);
              });
    } catch (RuntimeException thrown) {
      throw MethodFailure.of(thrown);
    }
  }

  @Override
  public void put(Object key, @Nullable Object value) {
    changes.put(key, toStored(value));
  }

  /**
   * Atomic, with Redis across nodes. It always waits for a tier.
   *
   * @throws dev.larder.jcache.TierException if the tier fails, since no answer would be true
   */
  @Override
  public @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    changes.awaitThoseOf(key);
    Object stored = toStored(value);
    return wrap(
        cache.<@Nullable Object>invoke(
            key,
            (entry, none) -> {
              if (entry.exists()) {
                return entry.getValue();
              }
              entry.setValue(stored);
              return null;
            }));
  }

  @Override
  public void evict(Object key) {
    changes.remove(key);
  }

  /** Returns false also if the call does not wait for the tier, or that has failed. */
  @Override
  public boolean evictIfPresent(Object key) {
    return changes.remove(key);
  }

  /** Empties the cache, with no event and no call of a writer. */
  @Override
  public void clear() {
    changes.clear();
  }

  /** As {@link #clear}, and returns whether the heap held an entry. */
  @Override
  public boolean invalidate() {
    boolean held = cache.size() > 0;
    changes.clear();
    return held;
  }

  Changes changes() {
    return changes;
  }

  private @Nullable Object toLoaded(@Nullable Object value) {
    return value == null && cachesAbsences ? null : toStored(value);
  }

  private Object toStored(@Nullable Object value) {
    growth.noteStore();
    return value == null ? NullValue.INSTANCE : value;
  }

  private static @Nullable Object fromStored(@Nullable Object stored) {
    return stored instanceof NullValue ? null : stored;
  }

  private static @Nullable ValueWrapper wrap(@Nullable Object stored) {
    return stored == null ? null : new SimpleValueWrapper(fromStored(stored));
  }

  private static boolean hasSucceeded(CompletableFuture<?> future) {
    return future.isDone() && !future.isCompletedExceptionally();
  }

  @Override
  public String toString() {
    return "Larder cache '" + getName() + "'";
  }
}
