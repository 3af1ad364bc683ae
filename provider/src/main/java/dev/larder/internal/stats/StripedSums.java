package dev.larder.internal.stats;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A few sums that many threads add to. A thread that owns a stripe adds with no atomic step, which
 * would cost a tenth of a hit. Threads whose stripe another has taken share {@link LongAdder}s.
 */
final class StripedSums {
  private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(long[].class);

  /** A power of two. Threads of one pool have consecutive ids, and so differ in their stripes. */
  private static final int STRIPES =
      Math.min(
          128, Integer.highestOneBit(Math.max(16, 4 * Runtime.getRuntime().availableProcessors())));

  /** Keeps other objects off the cache lines that an owner writes. */
  private static final int PADDING = 6;

  /** One in so many shared additions looks whether the stripe's owner has ended. */
  private static final int CALLS_PER_LOOK = 1024;

  private final int length;

  /** Written under this monitor. The fields of a stripe are final, so it needs none to be read. */
  private final @Nullable Stripe[] stripes = new Stripe[STRIPES];

  private volatile LongAdder @Nullable [] shared;

  /** The reference is weak, since a thread holds its context class loader. */
  @SuppressWarnings("ArrayRecordComponent") // stripes are never compared
  private record Stripe(long ownerId, WeakReference<Thread> owner, long[] cells) {
    boolean isOrphan() {
      Thread thread = owner.get();
      return thread == null || !thread.isAlive();
    }
  }

  StripedSums(int length) {
    this.length = length;
  }

  void add(int index, long amount) {
    long id = Thread.currentThread().getId();
    Stripe stripe = stripes[(int) id & (STRIPES - 1)];
    if (stripe != null && stripe.ownerId == id) {
      CELL.setOpaque(stripe.cells, PADDING + index, stripe.cells[PADDING + index] + amount);
    } else {
      addAsStranger(stripe, index, amount);
    }
  }

  private void addAsStranger(@Nullable Stripe stripe, int index, long amount) {
    if ((stripe == null || ThreadLocalRandom.current().nextInt(CALLS_PER_LOOK) == 0)
        && tryToOwn()) {
      add(index, amount);
      return;
    }
    LongAdder[] adders = shared;
    (adders != null ? adders : makeShared())[index].add(amount);
  }

  private synchronized boolean tryToOwn() {
    Thread thread = Thread.currentThread();
    int place = (int) thread.getId() & (STRIPES - 1);
    Stripe old = stripes[place];
    if (old != null && !old.isOrphan()) {
      return false;
    }
    long[] cells = old != null ? old.cells : new long[length + 2 * PADDING];
    stripes[place] = new Stripe(thread.getId(), new WeakReference<>(thread), cells);
    return true;
  }

  private synchronized LongAdder[] makeShared() {
    if (shared == null) {
      shared = Stream.generate(LongAdder::new).limit(length).toArray(LongAdder[]::new);
    }
    return shared;
  }

  synchronized long sum(int index) {
    long sum = shared == null ? 0 : shared[index].sum();
    for (Stripe stripe : stripes) {
      sum += stripe == null ? 0 : (long) CELL.getOpaque(stripe.cells, PADDING + index);
    }
    return sum;
  }
}
