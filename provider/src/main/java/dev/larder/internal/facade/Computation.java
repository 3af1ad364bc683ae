package dev.larder.internal.facade;

import dev.larder.internal.engine.mutation.Mutation;
import dev.larder.internal.engine.segment.Heap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** One of a map's compute methods. Its function runs once, with the key claimed. */
final class Computation<K, V> extends Mutation<K, V> {
  private final BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function;
  private final boolean onlyIfAbsent;
  private final Heap<K, V> heap;
  private @Nullable V result;

  Computation(
      K key,
      BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function,
      boolean onlyIfAbsent,
      Heap<K, V> heap) {
    super(key);
    this.function = function;
    this.onlyIfAbsent = onlyIfAbsent;
    this.heap = heap;
  }

  @Nullable V result() {
    return result;
  }

  @Override
  protected void decide(@Nullable V current) {
    if (onlyIfAbsent && current != null) {
      result = current;
      touch();
      return;
    }
    boolean timed = heap.counters.isEnabled();
    long start = timed ? heap.clock.toNanoTime(time) : 0;
    result = function.apply(key(), current);
    if (result != null) {
      store(result);
      // As in Guava, computing a new value counts as a load.
      if (timed && result != current) {
        long end = System.nanoTime();
        heap.counters.load(/* succeeded= */ true, end - start);
        time = heap.clock.fromNanoTime(end);
      }
    } else if (!onlyIfAbsent) {
      // Of an absent key too, which may have a load in flight or a stale value.
      delete();
    }
  }

  @Override
  protected @Nullable V origin() {
    return previous();
  }
}
