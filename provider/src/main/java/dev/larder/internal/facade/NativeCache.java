package dev.larder.internal.facade;

import static java.util.Objects.requireNonNull;

import dev.larder.AsyncCache;
import dev.larder.Cache;
import dev.larder.CacheStats;
import dev.larder.LoadStats;
import dev.larder.RemovalListener;
import dev.larder.internal.engine.Engine;
import dev.larder.internal.engine.Options;
import dev.larder.internal.engine.loading.LoadFailure;
import dev.larder.internal.engine.loading.Source;
import dev.larder.internal.engine.mutation.Write;
import dev.larder.internal.engine.segment.Strength;
import dev.larder.internal.stats.Counters;
import dev.larder.internal.stats.Metric;
import dev.larder.internal.threads.CacheLog;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A {@link Cache} on the engine. */
public class NativeCache<K, V> implements Cache<K, V> {
  final Engine<K, V> engine;
  private final Counters counters;
  private final MapView<K, V> map;

  /** Made on demand, under a monitor that the application cannot take. */
  private volatile @Nullable AsyncCache<K, V> async;

  public NativeCache(
      Options<K, V> options, @Nullable RemovalListener<? super K, ? super V> listener) {
    engine = new Engine<>(options);
    counters = engine.counters();
    map = new MapView<>(engine, options.values != Strength.STRONG);
    if (listener != null) {
      engine.heap().audience.setListener(new RemovalRelay<>(listener, new CacheLog(options.name)));
    }
  }

  /** The engine, for checking invariants. */
  public final Engine<K, V> engine() {
    return engine;
  }

  @Override
  @SuppressWarnings("unchecked") // the key is only hashed and compared
  public final @Nullable V getIfPresent(Object key) {
    return read((K) key, /* willLoad= */ false);
  }

  final @Nullable V read(K key, boolean willLoad) {
    V value = engine.read(requireNonNull(key, "key"), willLoad);
    counters.lookup(value != null);
    return value;
  }

  @Override
  public final V get(K key, Callable<? extends V> loader) throws ExecutionException {
    requireNonNull(loader, "loader");
    V value = read(key, /* willLoad= */ true);
    return value != null ? value : load(key, missed -> loader.call(), /* missNoted= */ false);
  }

  final V load(K key, Source<K, V> source, boolean missNoted) throws ExecutionException {
    try {
      V value = engine.singleLoads().load(key, source, missNoted);
      if (value == null) {
        throw LoadErrors.nullResult(key);
      }
      return value;
    } catch (LoadFailure failure) {
      throw LoadErrors.translate(failure.reason());
    }
  }

  @Override
  public final @Nullable V getOrCompute(
      K key, Function<? super K, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    V value = read(key, /* willLoad= */ true);
    try {
      return value != null
          ? value
          : engine.singleLoads().load(key, function::apply, /* missNoted= */ false);
    } catch (LoadFailure failure) {
      throw LoadErrors.unchanged(failure.reason());
    }
  }

  @Override
  public final AsyncCache<K, V> async() {
    AsyncCache<K, V> view = async;
    return view != null ? view : makeAsync();
  }

  private AsyncCache<K, V> makeAsync() {
    synchronized (counters) {
      AsyncCache<K, V> view = async;
      view = view != null ? view : new AsyncView<>(engine, new AsyncView.Edge<>() {});
      async = view;
      return view;
    }
  }

  /** Call before the cache is used. */
  final void setAsync(AsyncCache<K, V> view) {
    async = view;
  }

  @Override
  @SuppressWarnings("unchecked") // a key that was found is equal to a K
  public final Map<K, V> getAllPresent(Iterable<?> keys) {
    Map<K, V> values = new LinkedHashMap<>();
    for (Object key : keys) {
      V value = getIfPresent(key);
      if (value != null) {
        values.put((K) key, value);
      }
    }
    return Collections.unmodifiableMap(values);
  }

  @Override
  public final void put(K key, V value) {
    engine.put(requireNonNull(key, "key"), requireNonNull(value, "value"));
  }

  @Override
  public final void put(K key, V value, Duration lifetime) {
    engine.mutate(MapView.putting(key, value).livingFor(lifetime));
  }

  @Override
  public final void putAll(Map<? extends K, ? extends V> entries) {
    map.putAll(entries);
  }

  @Override
  @SuppressWarnings("unchecked") // the key is only hashed and compared
  public final void invalidate(Object key) {
    engine.mutate(Write.removal((K) requireNonNull(key, "key")));
  }

  @Override
  public final void invalidateAll(Iterable<?> keys) {
    for (Object key : keys) {
      if (key != null) {
        invalidate(key);
      }
    }
  }

  @Override
  public final void invalidateAll() {
    map.clear();
  }

  @Override
  public final long size() {
    return engine.heap().size();
  }

  @Override
  public final long weight() {
    return engine.heap().budget.spent();
  }

  @Override
  public final long memoryUsed() {
    return engine.memoryUsed();
  }

  @Override
  public final long maximum() {
    return engine.heap().budget.maximum();
  }

  @Override
  public final void resize(long maximum) {
    engine.resize(maximum);
  }

  @Override
  public final CacheStats stats() {
    return new CacheStats(
        counters.get(Metric.HITS),
        counters.get(Metric.MISSES),
        counters.get(Metric.LOADS),
        counters.get(Metric.LOAD_FAILURES),
        counters.get(Metric.LOAD_NANOS),
        counters.evictedCount());
  }

  @Override
  public final boolean isRecordingStats() {
    return counters.isEnabled();
  }

  @Override
  public final long evictedWeight() {
    return counters.evictedWeight();
  }

  @Override
  public final LoadStats loadStats() {
    return new Snapshot(
        counters.get(Metric.STALE_HITS),
        counters.get(Metric.ABSENT_HITS),
        counters.get(Metric.TIMEOUTS),
        counters.get(Metric.REFRESHES),
        counters.get(Metric.REFRESH_FAILURES));
  }

  private record Snapshot(
      long staleHitCount,
      long absentHitCount,
      long timeoutCount,
      long refreshCount,
      long refreshFailureCount)
      implements LoadStats {}

  @Override
  public final ConcurrentMap<K, V> asMap() {
    return map;
  }

  @Override
  public final void cleanUp() {
    engine.cleanUp();
  }
}
