package dev.larder.internal.jcache;

import dev.larder.internal.engine.Engine;
import dev.larder.internal.stats.Metric;
import java.util.function.Function;
import javax.cache.processor.EntryProcessor;
import org.jspecify.annotations.Nullable;

/**
 * Runs the processor behind Spring's {@code @Cacheable(sync = true)} as the load that it is.
 *
 * <p>Any other processor may change a value that it has seen, and so needs a lease on the shared
 * tier's entry before it runs. This one only reads a present entry, and fills an absent one. Its
 * hit can thus be a near copy, and its miss outlasts an outage and loses to an eviction as loads
 * do.
 */
final class SpringLoads<K, V> {
  private static final String PROCESSOR =
      "org.springframework.cache.jcache.JCacheCache$ValueLoaderEntryProcessor";

  private final Engine<K, V> engine;
  private final Processing<K, V> processing;

  /** A writer hears of what a processor stores, but not of a load. */
  private final boolean writesThrough;

  SpringLoads(Engine<K, V> engine, Processing<K, V> processing, boolean writesThrough) {
    this.engine = engine;
    this.processing = processing;
    this.writesThrough = writesThrough;
  }

  static boolean recognises(EntryProcessor<?, ?, ?> processor) {
    return processor.getClass().getName().equals(PROCESSOR);
  }

  <T> @Nullable T invoke(
      K key, EntryProcessor<K, V, T> processor, @Nullable Object @Nullable [] arguments) {
    V value = engine.read(key, /* willLoad= */ !writesThrough);
    if (value == null && writesThrough) {
      return processing.invokeClaimed(key, processor, arguments);
    }
    engine.counters().lookup(value != null);
    if (value == null) {
      Method<T> method = new Method<>(processor, arguments);
      value = processing.loading.compute(key, method);
      if (method.ran) {
        engine.counters().add(Metric.PUTS, 1);
        return method.result;
      }
      // A load of another kind has found nothing.
      if (value == null) {
        return processing.invokeClaimed(key, processor, arguments);
      }
    }
    return processing.process(processor, new ProcessorEntry<>(processing, key, value), arguments);
  }

  /** The processor on an absent entry, as a loader. */
  private final class Method<T> implements Function<K, @Nullable V> {
    private final EntryProcessor<K, V, T> processor;
    private final @Nullable Object @Nullable [] arguments;

    /** After a timeout it runs on, on another thread. */
    volatile boolean ran;

    @Nullable T result;

    Method(EntryProcessor<K, V, T> processor, @Nullable Object @Nullable [] arguments) {
      this.processor = processor;
      this.arguments = arguments;
    }

    @Override
    public @Nullable V apply(K key) {
      var entry = new ProcessorEntry<>(processing, key, null);
      result = processing.process(processor, entry, arguments);
      ran = true;
      return entry.valueSet();
    }
  }
}
