package dev.larder.benchmarks;

import java.util.SplittableRandom;

/** One thread of an application that writes a new entry at each step, and counts its hits. */
final class Client {
  /** Keys that are not a step's own lie above this, and so do their hash codes. */
  private static final long OTHER_KEYS = 1L << 30;

  /** The cache's bound, in entries. */
  final int size;

  final SplittableRandom random;
  private final Store<Long> cache;
  private final Long[] skewed;

  /** The number of this step, which is the key of its entry. */
  long step;

  boolean counting;
  long reads;
  long hits;

  Client(Store<Long> cache, int size, Long[] skewed, long seed) {
    this.cache = cache;
    this.size = size;
    this.skewed = skewed;
    random = new SplittableRandom(seed);
  }

  /** Returns so many times the bound, and at least 1. */
  int times(double share) {
    return Math.max(1, (int) (share * size));
  }

  /** Returns the key of the step that was so many times the bound ago. */
  long ago(double share) {
    return step - times(share);
  }

  /** Returns one of 20 times as many keys as the cache holds, from Zipf(0.99). */
  long skewedKey() {
    return otherKey(skewed[random.nextInt(skewed.length)]);
  }

  long otherKey(long index) {
    return OTHER_KEYS + index;
  }

  void put() {
    put(step);
  }

  void put(long key) {
    cache.put(key, key);
  }

  /** Returns whether the key was there. One from before the first step is not asked for. */
  boolean get(long key) {
    if (key < 0) {
      return false;
    }
    boolean hit = cache.get(key) != null;
    if (counting) {
      reads++;
      hits += hit ? 1 : 0;
    }
    return hit;
  }

  void getOrPut(long key) {
    if (!get(key)) {
      put(key);
    }
  }

  void getAndRemove(long key) {
    if (get(key)) {
      cache.remove(key);
    }
  }
}
