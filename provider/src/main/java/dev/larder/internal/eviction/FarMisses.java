package dev.larder.internal.eviction;

import static dev.larder.internal.eviction.Pace.TICKS_PER_TURNOVER;

import java.util.Arrays;

/**
 * Finds out when a far larger window would pay. A {@link Tuner} sees only what a slightly larger
 * one would keep, which is nothing if every key is read long after it left.
 *
 * <p>This counts, for the whole cache, the misses that each size of window would have saved, and
 * sets them against the hits that main would lose in proportion. Sizes are in 32nds of the cache.
 * Anyone counts, without a lock; a lost count is harmless.
 */
final class FarMisses {
  /**
   * How many times over a larger window must repay main's hits. A key that a miss brought in is put
   * again when it is missed, and can then enter main on its merits; a pushed one is gone for good.
   */
  private static final int MARGIN_UNLESS_PUSHED = 4;

  /** Fewer misses than this may be chance. */
  private static final int FEWEST = 3;

  /** Counts fade only once there are this many, so that even rare reads add up. */
  private static final int PLENTY = 64;

  private static final float FADE_PER_TICK = 1 - 1f / TICKS_PER_TURNOVER;

  /** Main's hits are counted by their gaps, in bands of so many ticks. */
  private static final int BAND = 8;

  private static final int BANDS = TICKS_PER_TURNOVER / BAND + 1;

  // By the size of window that would have kept the key.
  private final float[] asked = new float[TICKS_PER_TURNOVER + 1];
  private final float[] pushed = new float[TICKS_PER_TURNOVER + 1];

  private final float[] hitsInMain = new float[BANDS];

  void noteMiss(int sizeNeeded, boolean wasPushed) {
    (wasPushed ? pushed : asked)[sizeNeeded]++;
  }

  void noteHitsInMain(int gap, int hits) {
    hitsInMain[Math.min(gap / BAND, BANDS - 1)] += hits;
  }

  /** Lets a tick pass, and returns the size that the window should grow to; or 0 for none. */
  int review(int present) {
    int best = mostProfitableAbove(present);
    if (best > 0) {
      Arrays.fill(asked, 0, best + 1, 0);
      Arrays.fill(pushed, 0, best + 1, 0);
    }
    if (sum(asked, 0) + sum(pushed, 0) + sum(hitsInMain, 0) > PLENTY) {
      fade(asked);
      fade(pushed);
      fade(hitsInMain);
    }
    return best;
  }

  private int mostProfitableAbove(int present) {
    int best = 0;
    float most = FEWEST;
    float saved = 0;
    float savedPushed = 0;
    for (int size = present + 1; size <= TICKS_PER_TURNOVER; size++) {
      saved += asked[size] + pushed[size];
      savedPushed += pushed[size];
      if (saved > most) {
        float taken = (float) (size - present) / (TICKS_PER_TURNOVER - present);
        // Entries whose gaps are far shorter than the window would stay in any case. Those whose
        // gaps are longer than any window would lose all their later hits too.
        float atStake = sum(hitsInMain, size / 2 / BAND) + 2 * hitsInMain[BANDS - 1];
        float profit =
            Math.max(
                saved - taken * sum(hitsInMain, 0) * MARGIN_UNLESS_PUSHED,
                savedPushed - taken * atStake);
        if (profit > most) {
          most = profit;
          best = size;
        }
      }
    }
    return best;
  }

  private static float sum(float[] counts, int from) {
    float sum = 0;
    for (int index = from; index < counts.length; index++) {
      sum += counts[index];
    }
    return sum;
  }

  /** A count ends at zero, since arithmetic on very small floats is slow. */
  private static void fade(float[] counts) {
    for (int index = 0; index < counts.length; index++) {
      counts[index] = counts[index] < 0.01f ? 0 : counts[index] * FADE_PER_TICK;
    }
  }
}
