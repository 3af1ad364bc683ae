package dev.larder.internal.size;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * What a {@link Walk} follows of a graph that is too large. Each object that it takes <i>stands
 * for</i> those that were passed over for it. Places are those of the walk's list.
 */
final class Sample {
  static final int SIZE = 4096;

  private static final int SMALLEST = 16;

  /** Seeded, so that one graph always has one weight. */
  private final SplittableRandom random = new SplittableRandom(0);

  /** 0 for an object that was passed over. */
  private float[] standsFor;

  /** What the object stands for that is being counted. */
  private float current = 1;

  /** The chance that one of its parts is taken. */
  private float chance = 1;

  private int waiting;
  private int mostWaiting = 2 * SIZE;
  private double unseenBytes;

  /** So far, each object has stood for itself. */
  Sample(int places, int waiting) {
    standsFor = new float[places];
    Arrays.fill(standsFor, 1);
    this.waiting = waiting;
  }

  long unseenBytes() {
    return (long) unseenBytes;
  }

  /** Turns to the next object, and returns whether it is to be counted. */
  boolean begin(int place) {
    current = standsFor[place];
    chance = 1;
    waiting -= current > 0 ? 1 : 0;
    return current > 0;
  }

  void count(long bytes) {
    unseenBytes += bytes * (current - 1.0);
  }

  void expect(long parts) {
    chance = Math.min(1, Math.max(SMALLEST, SIZE - waiting) / (float) Math.max(1, parts));
  }

  boolean takesPart() {
    return random.nextFloat() < chance;
  }

  void add(int place) {
    if (place == standsFor.length) {
      standsFor = Arrays.copyOf(standsFor, place + Math.max(SIZE, place / 4));
    }
    standsFor[place] = current / chance;
    waiting++;
  }

  /** Met twice while it waits, an object is one that many refer to. */
  void meetAgain(int place) {
    standsFor[place] = Math.min(1, standsFor[place]);
  }

  /**
   * Passes over most of the waiting objects, if they are too many. Each class is thinned apart, or
   * a few collections would be lost among their many elements.
   */
  void thin(Object[] met, int from, int to) {
    if (waiting <= mostWaiting) {
      return;
    }
    Map<Class<?>, double[]> totals = new HashMap<>();
    for (int place = from; place < to; place++) {
      if (standsFor[place] > 0) {
        totals.computeIfAbsent(met[place].getClass(), any -> new double[1])[0] += standsFor[place];
      }
    }
    int kept = Math.max(SMALLEST, SIZE / totals.size());
    for (int place = from; place < to; place++) {
      float own = standsFor[place];
      float share =
          own == 0 ? 0 : (float) (requireNonNull(totals.get(met[place].getClass()))[0] / kept);
      if (own < share) {
        boolean stays = random.nextFloat() * share < own;
        standsFor[place] = stays ? share : 0;
        waiting -= stays ? 0 : 1;
      }
    }
    mostWaiting = 2 * Math.max(SIZE, waiting);
  }
}
