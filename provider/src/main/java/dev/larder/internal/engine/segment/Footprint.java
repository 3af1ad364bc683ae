package dev.larder.internal.engine.segment;

import dev.larder.internal.eviction.Order;
import dev.larder.internal.node.FullNode;
import dev.larder.internal.node.Remnant;
import dev.larder.internal.node.WeightedNode;
import dev.larder.internal.size.Layout;
import dev.larder.internal.size.Sizer;
import dev.larder.internal.threads.CacheLog;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The weight of an entry under a bound in bytes: its key and value, and what the heap adds. */
public final class Footprint {
  /** A table has between one and two bins for each entry. */
  private static final long BIN = Layout.REFERENCE * 3L / 2;

  /** The default policy's records of keys that have left. */
  private static final long HISTORY = 8;

  private static final long PLAIN_NODE = Layout.instanceOf(WeightedNode.class);
  private static final long TIMED_NODE = Layout.instanceOf(FullNode.class);
  private static final long REMNANT = Layout.instanceOf(Remnant.class);

  /** A hashed address, and the two maps that lead from a copy to it and back. */
  private static final long LISTING =
      Layout.text(66) + 2 * (Layout.object(3, 4) + 2L * Layout.REFERENCE);

  private final Budget budget;
  private final Sizer sizer;
  private final boolean alwaysTimed;
  private final Predicate<Object> isListed;
  private final long besideNode;

  /** Takes whether entries have lifetimes, and which keys are listed for a tier. */
  public Footprint(Heap<?, ?> heap, boolean mortal, Predicate<Object> isListed, CacheLog log) {
    this.isListed = isListed;
    NodeFormat<?, ?> format = heap.format;
    budget = heap.budget;
    sizer = new Sizer(log, budget.maximum());
    alwaysTimed = mortal || format.stamped();
    besideNode =
        BIN
            + (heap.order == Order.ADAPTIVE ? HISTORY : 0)
            + (format.weakKeys() ? Layout.object(5, 0) : 0)
            + (format.values() == Strength.STRONG
                ? 0
                : Layout.object(5, format.values() == Strength.SOFT ? Long.BYTES : 0));
  }

  public int ofEntry(int hash, Object key, Object value, boolean ownLifetime) {
    return weigh(hash, key, value, alwaysTimed || ownLifetime ? TIMED_NODE : PLAIN_NODE);
  }

  public int ofAbsence(int hash, Object key) {
    return weigh(hash, key, null, REMNANT);
  }

  private int weigh(int hash, Object key, @Nullable Object value, long node) {
    long bytes = node + besideNode + sizer.measure(hash, key, value, budget.maximum());
    return (int) Math.min(Integer.MAX_VALUE, isListed.test(key) ? bytes + LISTING : bytes);
  }
}
