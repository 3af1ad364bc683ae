package dev.larder.benchmarks;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Ehcache queues its disk writes without a bound, and exhausts a small heap if it is written to at
 * full speed. This lets its writer catch up after every so many puts.
 */
record PacedEhcache<V>(Store<V> store, AtomicLong puts) implements Store<V> {
  private static final int MOST_QUEUED = 16_384;

  @Override
  public @Nullable V get(Long key) {
    return store.get(key);
  }

  @Override
  public void put(Long key, V value) {
    store.put(key, value);
    if (puts.incrementAndGet() >= MOST_QUEUED) {
      awaitWriter();
    }
  }

  @Override
  public void remove(Long key) {
    store.remove(key);
  }

  private synchronized void awaitWriter() {
    if (puts.get() >= MOST_QUEUED) {
      Thread.getAllStackTraces().keySet().stream()
          .filter(thread -> thread.getName().startsWith("Ehcache ["))
          .forEach(PacedEhcache::awaitIdle);
      puts.set(0);
    }
  }

  /** An idle writer waits on its queue's condition; a busy one may wait too, but for a lock. */
  private static void awaitIdle(Thread writer) {
    while (writer.isAlive() && !(LockSupport.getBlocker(writer) instanceof Condition)) {
      LockSupport.parkNanos(100_000);
    }
  }

  @Override
  public void close() {
    store.close();
  }
}
