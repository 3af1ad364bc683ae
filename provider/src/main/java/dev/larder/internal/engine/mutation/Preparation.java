package dev.larder.internal.engine.mutation;

import dev.larder.internal.engine.segment.Clock;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.node.Node;
import java.util.function.ToIntBiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Checks, copies and weighs what is to be stored. That is a user's code, so no lock may be held.
 */
public final class Preparation<K, V> {
  private final Heap<K, V> heap;
  private final @Nullable Intake<K, V> intake;
  private final @Nullable ToIntBiFunction<? super K, ? super V> weigher;

  public Preparation(
      Heap<K, V> heap,
      @Nullable Intake<K, V> intake,
      @Nullable ToIntBiFunction<? super K, ? super V> weigher) {
    this.heap = heap;
    this.intake = intake;
    this.weigher = weigher;
  }

  public K keyToStore(int hash, K key) {
    if (intake == null) {
      return key;
    }
    // An entry's key is a private copy already.
    Node node = intake.isCostly(key) ? heap.find(hash, key) : null;
    K known = node == null ? null : heap.format.keyOf(node);
    return known != null ? known : intake.key(key, hash, heap);
  }

  V valueToStore(V value) {
    return intake == null ? value : intake.value(value);
  }

  int weigh(K key, V value) {
    int weight = weigher == null ? 1 : weigher.applyAsInt(key, value);
    if (weight < 0) {
      throw new IllegalStateException("The weigher returned a negative weight: " + weight);
    }
    return weight;
  }

  /** Gives a mutation its weight, and its stored key and value where it lacks them. */
  public void complete(Mutation<K, V> m, V value) {
    if (m.storedValue == null) {
      m.storedValue = valueToStore(value);
    }
    if (m.storedKey == null) {
      m.storedKey = keyToStore(m.hash, m.key);
    }
    m.weight = weigh(m.key, value);
    if (weigher != null || m.storedValue != value) {
      // That may have taken any length of time.
      m.time = Clock.UNREAD;
    }
  }
}
