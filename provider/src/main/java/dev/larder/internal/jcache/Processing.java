package dev.larder.internal.jcache;

import dev.larder.internal.copy.Copying;
import dev.larder.internal.engine.Engine;
import dev.larder.internal.engine.mutation.LatchRoute;
import dev.larder.internal.engine.mutation.Mutation;
import dev.larder.internal.node.Node;
import dev.larder.internal.tier.Tier;
import dev.larder.jcache.LarderConfiguration;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorException;
import org.jspecify.annotations.Nullable;

/** Runs a cache's entry processors, each under a claim on its key. */
final class Processing<K, V> {
  final Copying copying;
  final Loading<K, V> loading;
  private final Engine<K, V> engine;
  private final LatchRoute<K, V> latches;

  private final boolean keepsRemnants;

  /** Null unless other nodes share the cache, or its loads may time out or be answered stale. */
  private final @Nullable SpringLoads<K, V> springLoads;

  Processing(
      Engine<K, V> engine,
      Copying copying,
      Loading<K, V> loading,
      LarderConfiguration<K, V> configuration) {
    this.engine = engine;
    this.copying = copying;
    this.loading = loading;
    latches = engine.latches();
    Tier tier = engine.backing().tier();
    keepsRemnants =
        configuration.getCacheAbsent().isPresent() || configuration.getStaleIfError().isPresent();
    boolean loadsDiffer =
        (tier != null && tier.isShared())
            || configuration.getStaleIfError().isPresent()
            || configuration.getLoadTimeout().isPresent();
    springLoads =
        loadsDiffer ? new SpringLoads<>(engine, this, configuration.isWriteThrough()) : null;
  }

  <T> @Nullable T invoke(
      K key, EntryProcessor<K, V, T> processor, @Nullable Object @Nullable [] arguments) {
    if (springLoads != null && SpringLoads.recognises(processor)) {
      return springLoads.invoke(key, processor, arguments);
    }
    Node claimed = latches.take(key);
    if (claimed == null) {
      return invokeClaimed(key, processor, arguments);
    }
    boolean written = false;
    V value = null;
    boolean read = false;
    try {
      engine.counters().lookup(true);
      var entry = new ProcessorEntry<>(this, key, latches.valueOf(claimed));
      T result = process(processor, entry, arguments);
      read = entry.wasRead();
      written = entry.wasWritten();
      value = entry.valueSet();
      return result;
    } finally {
      if (written) {
        engine.pipeline().runLatched(claimed, key, value);
      } else {
        latches.release(claimed, key, read);
      }
    }
  }

  <T> @Nullable T invokeClaimed(
      K key, EntryProcessor<K, V, T> processor, @Nullable Object @Nullable [] arguments) {
    return engine.mutate(new Invocation<>(key, processor, arguments)).result;
  }

  <T> @Nullable T process(
      EntryProcessor<K, V, T> processor,
      ProcessorEntry<K, V> entry,
      @Nullable Object @Nullable [] arguments) {
    try {
      return processor.process(entry, arguments);
    } catch (EntryProcessorException failure) {
      throw failure;
    } catch (Exception failure) {
      throw new EntryProcessorException(failure);
    }
  }

  /** A run of a processor on any key, present or not. */
  private final class Invocation<T> extends Mutation<K, V> {
    private final EntryProcessor<K, V, T> processor;
    private final @Nullable Object @Nullable [] arguments;
    @Nullable T result;

    Invocation(K key, EntryProcessor<K, V, T> processor, @Nullable Object @Nullable [] arguments) {
      super(key);
      this.processor = processor;
      this.arguments = arguments;
      countAsLookup();
    }

    @Override
    protected void decide(@Nullable V current) {
      var entry = new ProcessorEntry<>(Processing.this, key(), current);
      if (unreadable) {
        entry.setUnreadable();
      }
      if (current == null && (absentElsewhere || engine.heap().knowsAbsent(hash, key))) {
        entry.setKnownAbsent();
      }
      result = process(processor, entry, arguments);
      V set = entry.valueSet();
      V loaded = entry.valueLoaded();
      if (set != null) {
        store(set);
      } else if (entry.wasWritten()) {
        delete();
      } else if (loaded != null) {
        storeLoaded(loaded);
      } else if (keepsRemnants && entry.wasLacked()) {
        deleteAsLacked();
      } else if (entry.wasRead()) {
        touch();
      }
    }
  }
}
