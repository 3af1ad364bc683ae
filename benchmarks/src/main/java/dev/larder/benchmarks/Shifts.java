package dev.larder.benchmarks;

import java.util.SplittableRandom;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/** Generated traffic that changes under the cache, where an adaptive policy could collapse. */
final class Shifts {
  private static final int SIZE = 10_000;
  private static final int LENGTH = 200 * SIZE;

  /** Keys of different phases or kinds differ by a multiple of this. */
  private static final long APART = 10_000_000;

  private final HitRatio ratios =
      new HitRatio(Contender.GUAVA, Contender.CAFFEINE_INLINE, Contender.LARDER);
  private final SplittableRandom random = new SplittableRandom(3);
  private final Long[] skewed = Zipf.draw(Zipf.universe(20 * SIZE), LENGTH);

  private Shifts() {}

  static HitRatio measure() {
    return new Shifts().run();
  }

  private HitRatio run() {
    add("skewed, steady", at -> skewed[at]);
    add("skewed, moving 10 times", at -> phase(at, 10) + skewed[at]);
    add("hot set of 0.8×, moving 10 times", at -> phase(at, 10) + random.nextInt(SIZE * 8 / 10));
    add("hot set of 0.8×, moving 50 times", at -> phase(at, 50) + random.nextInt(SIZE * 8 / 10));
    add("5 loops of 1.2× in turn", at -> phase(at, 5) + at % (SIZE * 12 / 10));
    add("5 loops of 1.5× in turn", at -> phase(at, 5) + at % (SIZE * 15 / 10));
    add("5 loops of 2.5× in turn", at -> phase(at, 5) + at % (SIZE * 25 / 10));
    add("sliding window of 0.5×", at -> at / 4 + random.nextInt(SIZE / 2));
    add("sliding window of 0.9×", at -> at / 10 + random.nextInt(SIZE * 9 / 10));
    add("sliding window of 2×", at -> at / 10 + random.nextInt(SIZE * 2));
    add("each key twice, 0.3× apart", at -> at / 2 + (at % 2) * (SIZE * 3 / 10));
    add("skewed, with scans of 3×", at -> at / (3 * SIZE) % 3 == 2 ? APART + at : skewed[at]);
    add(
        "sliding window and loop in turn",
        at ->
            phase(at, 4)
                + (phase(at, 4) / APART % 2 == 0
                    ? at / 4 + random.nextInt(SIZE / 2)
                    : at % (SIZE * 15 / 10)));
    weigh("weights 1 to 1,024, skewed", at -> skewed[at]);
    weigh("weights 1 to 1,024, moving 10 times", at -> phase(at, 10) + skewed[at]);
    weigh("weights 1 to 1,024, sliding window", at -> at / 4 + random.nextInt(SIZE / 2));
    return ratios;
  }

  private static long phase(int at, int phases) {
    return at / (LENGTH / phases) * APART;
  }

  /** Returns a power of two from 1 to 1,024, which has nothing to do with the key's popularity. */
  static int weightOf(Long key) {
    return 1 << new SplittableRandom(key).nextInt(11);
  }

  /** Returns what so many entries weigh on average. */
  static long weightOfEntries(int entries) {
    return entries * 2047L / 11;
  }

  private void add(String label, IntToLongFunction keyAt) {
    ratios.add(label, keys(keyAt), SIZE, Contender.Style.PLAIN);
  }

  private void weigh(String label, IntToLongFunction keyAt) {
    ratios.add(label, keys(keyAt), weightOfEntries(SIZE), Contender.Style.WEIGHTED);
  }

  private static long[] keys(IntToLongFunction keyAt) {
    return IntStream.range(0, LENGTH).mapToLong(keyAt).toArray();
  }
}
