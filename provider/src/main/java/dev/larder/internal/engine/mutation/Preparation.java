package dev.larder.internal.engine.mutation;

import dev.larder.internal.engine.segment.Clock;
import dev.larder.internal.engine.segment.Footprint;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.node.Node;
import java.util.function.ToIntBiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Checks, copies and weighs what is to be stored. That is a user's code, so no lock may be held.
 */
public final class Preparation<K, V> {
  /** Under a weigher, which needs a value, there is room for about so many absences. */
  private static final int MOST_ABSENCES = 100_000;

  private static final int MOST_SLACK = 64;

  private final Heap<K, V> heap;
  private final @Nullable Intake<K, V> intake;
  private final @Nullable ToIntBiFunction<? super K, ? super V> weigher;
  private final @Nullable Footprint footprint;

  public Preparation(
      Heap<K, V> heap,
      @Nullable Intake<K, V> intake,
      @Nullable ToIntBiFunction<? super K, ? super V> weigher,
      @Nullable Footprint footprint) {
    this.heap = heap;
    this.intake = intake;
    this.weigher = weigher;
    this.footprint = footprint;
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

  /** A weigher is shown what the caller gave. The bytes that count are those of what is stored. */
  int weigh(int hash, K key, V value, K storedKey, V storedValue, boolean ownLifetime) {
    if (footprint != null) {
      return footprint.ofEntry(hash, storedKey, storedValue, ownLifetime);
    }
    int weight = weigher == null ? 1 : weigher.applyAsInt(key, value);
    if (weight < 0) {
      throw new IllegalStateException("The weigher returned a negative weight: " + weight);
    }
    return weight;
  }

  /** An estimate may stay a little high, which lets most updates leave the budget alone. */
  int slackOf(int weight) {
    return footprint == null ? 0 : Math.min(MOST_SLACK, weight / 16);
  }

  /** Gives a mutation its weight, and its stored key and value where it lacks them. */
  public void complete(Mutation<K, V> m, V value) {
    if (m.storedValue == null) {
      m.storedValue = valueToStore(value);
    }
    if (m.storedKey == null) {
      m.storedKey = keyToStore(m.hash, m.key);
    }
    m.weight = weigh(m.hash, m.key, value, m.storedKey, m.storedValue, m.ownLifetime);
    if (heap.format.weighted() || m.storedValue != value) {
      // That may have taken any length of time.
      m.time = Clock.UNREAD;
    }
  }

  /** As {@link #complete}, for a key that the source lacks. */
  public void completeAbsence(Mutation<K, V> m) {
    if (m.storedKey == null) {
      m.storedKey = keyToStore(m.hash, m.key);
    }
    if (footprint == null) {
      long share = weigher == null ? 1 : Math.max(1, heap.budget.maximum() / MOST_ABSENCES);
      m.weight = (int) Math.min(Integer.MAX_VALUE, share);
    } else if (heap.retention.absent() > 0) {
      m.weight = footprint.ofAbsence(m.hash, m.storedKey);
    }
  }
}
