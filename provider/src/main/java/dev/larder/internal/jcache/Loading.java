package dev.larder.internal.jcache;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.copy.Copying;
import dev.larder.internal.engine.Engine;
import dev.larder.internal.engine.loading.LoadFailure;
import dev.larder.internal.engine.loading.Reservation;
import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.threads.Gate;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Function;
import javax.cache.CacheException;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CompletionListener;
import org.jspecify.annotations.Nullable;

/** A cache's use of its {@link CacheLoader}. The values it returns are the stored instances. */
final class Loading<K, V> {
  private final Engine<K, V> engine;
  private final @Nullable CacheLoader<K, V> loader;
  final boolean readThrough;
  private final Copying copying;
  private final Executor executor;
  private final CacheLog log;

  /** A gate for each {@code loadAll} that is running, or whose listener is. */
  private final Set<Gate> running = ConcurrentHashMap.newKeySet();

  private volatile boolean closed;

  Loading(
      Engine<K, V> engine,
      @Nullable CacheLoader<K, V> loader,
      boolean readThrough,
      Copying copying,
      Executor executor,
      CacheLog log) {
    this.log = log;
    this.engine = engine;
    this.loader = loader;
    this.readThrough = readThrough;
    this.copying = copying;
    this.executor = executor;
  }

  /** Loads a key that was missed, if the cache is read-through. */
  @Nullable V afterMiss(K key, boolean missNoted) {
    try {
      return readThrough
          ? engine.singleLoads().load(key, requireNonNull(loader)::load, missNoted)
          : null;
    } catch (LoadFailure failure) {
      throw translate(failure);
    }
  }

  /** Loads keys that were missed, if the cache is read-through. */
  Map<K, V> afterMisses(List<K> keys) {
    try {
      return readThrough
          ? engine.bulkLoads().load(keys, requireNonNull(loader)::loadAll)
          : Map.of();
    } catch (LoadFailure failure) {
      throw translate(failure);
    }
  }

  /** Calls the loader for a processor, which holds the key's claim and stores the value itself. */
  @Nullable V forProcessor(K key) {
    try {
      return readThrough ? engine.singleLoads().call(key, requireNonNull(loader)::load) : null;
    } catch (LoadFailure failure) {
      throw translate(failure);
    }
  }

  @Nullable V compute(K key, Function<? super K, ? extends @Nullable V> function) {
    try {
      return engine.singleLoads().load(key, function::apply, /* missNoted= */ false);
    } catch (LoadFailure failure) {
      if (failure.reason() instanceof RuntimeException unchecked) {
        throw unchecked;
      }
      throw translate(failure);
    }
  }

  /** Does {@link Cache#loadAll}. The listener is always told, exactly once. */
  void inBackground(List<K> keys, boolean replace, @Nullable CompletionListener listener) {
    if (loader == null) {
      tell(listener, null);
      return;
    }
    // The caller is free to change its keys as soon as this returns.
    var reservation =
        engine.bulkLoads().reserve(keys.stream().map(copying::copy).toList(), replace);
    try {
      executor.execute(() -> runAndTell(reservation, listener));
    } catch (Throwable refusal) {
      reservation.cancel();
      tell(listener, new CacheLoaderException("The executor refused to run loadAll", refusal));
    }
  }

  private void runAndTell(Reservation<K, V> reservation, @Nullable CompletionListener listener) {
    Gate gate = new Gate();
    gate.keep();
    running.add(gate);
    try {
      tell(listener, run(reservation));
    } finally {
      running.remove(gate);
      gate.open();
    }
  }

  private @Nullable Exception run(Reservation<K, V> reservation) {
    try {
      if (!closed) {
        reservation.run(requireNonNull(loader)::loadAll);
      }
      return closed ? new IllegalStateException("The cache was closed during loadAll") : null;
    } catch (LoadFailure failure) {
      return wrapped(failure.reason());
    } catch (CacheException failure) {
      return failure;
    } catch (Throwable failure) {
      return wrapped(failure);
    } finally {
      reservation.cancel();
    }
  }

  private void tell(@Nullable CompletionListener listener, @Nullable Exception failure) {
    try {
      if (listener == null) {
        if (failure != null) {
          log.warn("loadAll failed, and has no completion listener to tell", failure);
        }
      } else if (failure == null) {
        listener.onCompletion();
      } else {
        listener.onException(failure);
      }
    } catch (Throwable thrown) {
      log.warn("A completion listener failed", thrown);
    }
  }

  /** Lets no further background load start, and returns the gates of those that are running. */
  List<Gate> close() {
    closed = true;
    return List.copyOf(running);
  }

  private static CacheLoaderException translate(LoadFailure failure) {
    if (failure.reason() instanceof Error error) {
      throw error;
    }
    return wrapped(failure.reason());
  }

  private static CacheLoaderException wrapped(Throwable failure) {
    return failure instanceof CacheLoaderException own ? own : new CacheLoaderException(failure);
  }
}
