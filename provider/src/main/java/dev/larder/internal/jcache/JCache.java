package dev.larder.internal.jcache;

import static java.util.Objects.requireNonNull;

import dev.larder.AsyncCache;
import dev.larder.internal.copy.Copying;
import dev.larder.internal.engine.Engine;
import dev.larder.internal.engine.claims.Clearing;
import dev.larder.internal.engine.mutation.Write;
import dev.larder.internal.facade.AsyncView;
import dev.larder.internal.stats.SampledTimer;
import dev.larder.jcache.LarderConfiguration;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import javax.cache.Cache;
import javax.cache.integration.CompletionListener;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorException;
import javax.cache.processor.EntryProcessorResult;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Cache} on the engine. Each method checks its arguments, describes what it wants, and
 * copies what comes back; the engine does everything in between, the same way for all of them.
 */
public final class JCache<K, V> extends ManagedCache<K, V> {
  private final Copying keyCopying;
  private final Copying copying;
  private final Loading<K, V> loading;
  private final Processing<K, V> processing;
  private final boolean refreshesByCaller;

  /** Made on demand, under the monitor of {@link #processing}. */
  private volatile @Nullable AsyncCache<K, V> async;

  JCache(Parts<K, V> parts, LarderConfiguration<K, V> configuration) {
    super(parts, configuration);
    keyCopying = parts.keyCopying();
    copying = parts.copying();
    loading = parts.loading();
    refreshesByCaller = engine.refreshesByCaller();
    processing = new Processing<>(engine, copying, loading, configuration);
  }

  @Override
  public @Nullable V get(K key) {
    Engine<K, V> bare = engineIfBare();
    if (bare != null) {
      V value = bare.read(requireNonNull(key, "key"));
      return value != null ? value : loading.afterMiss(key, /* missNoted= */ true);
    }
    V value = read(checked(key), loading.readThrough);
    return value != null
        ? value
        : copying.copyOrNull(loading.afterMiss(key, /* missNoted= */ false));
  }

  @Override
  public @Nullable V getOrCompute(K key, Function<? super K, ? extends @Nullable V> function) {
    checked(key);
    requireNonNull(function, "function");
    V value = read(key, /* willLoad= */ true);
    if (value == null) {
      return copying.copyOrNull(loading.compute(key, function));
    }
    if (refreshesByCaller) {
      engine.refreshIfDue(
          key,
          stored -> CompletableFuture.completedFuture(function.apply(keyCopying.copy(stored))));
    }
    return value;
  }

  @Override
  public AsyncCache<K, V> async() {
    ensureOpen();
    AsyncCache<K, V> view = async;
    return view != null ? view : makeAsync();
  }

  private AsyncCache<K, V> makeAsync() {
    synchronized (processing) {
      AsyncCache<K, V> view = async;
      view =
          view != null ? view : new AsyncView<>(engine, new AsyncEdge<>(this, keyCopying, copying));
      async = view;
      return view;
    }
  }

  private @Nullable V read(K key, boolean willLoad) {
    long start = statistics.getTimer.start();
    V value = copying.copyOrNull(engine.read(key, willLoad));
    engine.counters().lookup(value != null);
    statistics.getTimer.stop(start, 1);
    return value;
  }

  @Override
  public Map<K, V> getAll(Set<? extends K> keys) {
    Map<K, V> values = new LinkedHashMap<>();
    List<K> missing = new ArrayList<>();
    List<K> wanted = checkedAll(keys);
    long start = statistics.getTimer.start();
    Iterator<@Nullable V> found = engine.readAll(wanted).iterator();
    for (K key : wanted) {
      V value = copying.copyOrNull(found.next());
      engine.counters().lookup(value != null);
      if (value != null) {
        values.put(key, value);
      } else {
        missing.add(key);
      }
    }
    statistics.getTimer.stop(start, wanted.size());
    loading.afterMisses(missing).forEach((key, value) -> values.put(key, copying.copy(value)));
    return values;
  }

  @Override
  public boolean containsKey(K key) {
    return engine.peek(checked(key)) != null;
  }

  @Override
  public void loadAll(
      Set<? extends K> keys, boolean replaceExisting, @Nullable CompletionListener listener) {
    loading.inBackground(checkedAll(keys), replaceExisting, listener);
  }

  @Override
  public void put(K key, V value) {
    long start = statistics.putTimer.start();
    engine.put(checked(key), requireNonNull(value, "value"));
    statistics.putTimer.stop(start, 1);
  }

  @Override
  public void put(K key, V value, Duration lifetime) {
    run(putting(key, value).livingFor(lifetime));
  }

  @Override
  public @Nullable V getAndPut(K key, V value) {
    return copying.copyOrNull(run(putting(key, value).asLookup()).previous());
  }

  @Override
  public boolean putIfAbsent(K key, V value) {
    return run(putting(key, value).ifAbsent().asLookup()).isChange();
  }

  @Override
  public boolean replace(K key, V oldValue, V newValue) {
    return run(ifEqualTo(putting(key, newValue), oldValue)).isChange();
  }

  @Override
  public boolean replace(K key, V value) {
    return run(putting(key, value).ifPresent().asLookup()).isChange();
  }

  @Override
  public @Nullable V getAndReplace(K key, V value) {
    return copying.copyOrNull(run(putting(key, value).ifPresent().asLookup()).previous());
  }

  @Override
  public boolean remove(K key) {
    return run(removing(key)).previous() != null;
  }

  @Override
  public boolean remove(K key, V oldValue) {
    return run(ifEqualTo(removing(key), oldValue)).isChange();
  }

  @Override
  public @Nullable V getAndRemove(K key) {
    return copying.copyOrNull(run(removing(key).asLookup()).previous());
  }

  @Override
  public void putAll(Map<? extends K, ? extends V> map) {
    ensureOpen();
    List<Write<K, V>> writes = new ArrayList<>();
    requireNonNull(map, "map").forEach((key, value) -> writes.add(putting(key, value)));
    runAll(writes, statistics.putTimer);
  }

  @Override
  public void removeAll(Set<? extends K> keys) {
    runAll(checkedAll(keys).stream().map(this::removing).toList(), statistics.removeTimer);
  }

  @Override
  public void removeAll() {
    long start = statistics.removeTimer.start();
    long cleared = open().backing().removeAll(this::removePresent);
    statistics.removeTimer.stop(start, (int) Math.min(cleared, Integer.MAX_VALUE));
  }

  private void removePresent(Collection<K> keys) {
    runAll(
        keys.stream().map(key -> Write.<K, V>removal(keyCopying.copy(key)).ifPresent()).toList(),
        statistics.removeTimer);
  }

  @Override
  public void clear() {
    open().backing().clear(Clearing.SILENT);
  }

  @Override
  public <T> @Nullable T invoke(
      K key, EntryProcessor<K, V, T> processor, @Nullable Object @Nullable ... arguments) {
    checked(key);
    requireNonNull(processor, "entryProcessor");
    return processing.invoke(key, processor, arguments);
  }

  @Override
  public <T> Map<K, EntryProcessorResult<T>> invokeAll(
      Set<? extends K> keys,
      EntryProcessor<K, V, T> processor,
      @Nullable Object @Nullable ... arguments) {
    List<K> checkedKeys = checkedAll(keys);
    requireNonNull(processor, "entryProcessor");
    Map<K, EntryProcessorResult<T>> results = new LinkedHashMap<>();
    for (K key : checkedKeys) {
      try {
        T result = invoke(key, processor, arguments);
        if (result != null) {
          results.put(key, () -> result);
        }
      } catch (RuntimeException failure) {
        results.put(key, failed(failure));
      }
    }
    return results;
  }

  private static <T> EntryProcessorResult<T> failed(RuntimeException failure) {
    return () -> {
      throw failure instanceof EntryProcessorException own
          ? own
          : new EntryProcessorException(failure);
    };
  }

  @Override
  public Iterator<Cache.Entry<K, V>> iterator() {
    return new CacheIterator<>(this, open(), keyCopying, copying);
  }

  private K checked(K key) {
    ensureOpen();
    return requireNonNull(key, "key");
  }

  private List<K> checkedAll(Set<? extends K> keys) {
    ensureOpen();
    List<K> list = new ArrayList<>(requireNonNull(keys, "keys"));
    list.forEach(this::checked);
    return list;
  }

  private Write<K, V> putting(K key, V value) {
    return Write.put(checked(key), requireNonNull(value, "value"));
  }

  private Write<K, V> removing(K key) {
    return Write.removal(checked(key));
  }

  private Write<K, V> ifEqualTo(Write<K, V> write, V oldValue) {
    return write.ifEqualTo(requireNonNull(oldValue, "oldValue")).orTouch().asLookup();
  }

  private Write<K, V> run(Write<K, V> write) {
    SampledTimer timer = write.value() != null ? statistics.putTimer : statistics.removeTimer;
    long start = timer.start();
    engine.mutate(write);
    timer.stop(start, write.isChange() ? 1 : 0);
    return write;
  }

  private void runAll(List<Write<K, V>> writes, SampledTimer timer) {
    long start = timer.start();
    engine.mutateAll(writes);
    timer.stop(start, writes.size());
  }

  private Engine<K, V> open() {
    ensureOpen();
    return engine;
  }

  @Override
  public long size() {
    return open().heap().size();
  }

  @Override
  public long weight() {
    return open().heap().budget.spent();
  }

  @Override
  public long memoryUsed() {
    return open().memoryUsed();
  }

  @Override
  public long maximum() {
    return open().heap().budget.maximum();
  }

  @Override
  public void cleanUp() {
    open().cleanUp();
  }

  /** For checking invariants. */
  public Engine<K, V> engine() {
    return engine;
  }
}
