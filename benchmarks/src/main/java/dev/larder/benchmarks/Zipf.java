package dev.larder.benchmarks;

import java.util.Arrays;
import java.util.Collections;
import java.util.Random;
import java.util.SplittableRandom;

/** Keys with the skewed popularity of real traffic. */
final class Zipf {
  private static final double EXPONENT = 0.99;

  private Zipf() {}

  /** Returns distinct keys, the most popular first. They are sequential ids in a shuffled order. */
  static Long[] universe(int size) {
    Long[] keys = new Long[size];
    Arrays.setAll(keys, index -> 1_000L + index);
    Collections.shuffle(Arrays.asList(keys), new Random(1));
    return keys;
  }

  /** Returns {@code count} draws from a universe. */
  static Long[] draw(Long[] universe, int count) {
    double[] cumulative = new double[universe.length];
    Arrays.setAll(cumulative, rank -> Math.pow(rank + 1, -EXPONENT));
    Arrays.parallelPrefix(cumulative, Double::sum);
    var random = new SplittableRandom(2);
    Long[] draws = new Long[count];
    for (int index = 0; index < count; index++) {
      int found =
          Arrays.binarySearch(cumulative, random.nextDouble(cumulative[universe.length - 1]));
      draws[index] = universe[found >= 0 ? found : -found - 1];
    }
    return draws;
  }
}
