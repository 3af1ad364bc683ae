package dev.larder.internal.stats;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.Task;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CountersTest {
  private final Counters counters = new Counters();

  private void hitOnEachOf(int threads) {
    counters.setEnabled(true);
    Task.race(threads, thread -> IntStream.range(0, 20_000).forEach(call -> counters.lookup(true)));
  }

  @Test
  void noCountIsLostWithMoreThreadsThanStripesOrAsThreadsComeAndGo() {
    for (int generation = 1; generation <= 3; generation++) {
      hitOnEachOf(150);

      assertThat(counters.get(Metric.HITS)).isEqualTo(20_000L * 150 * generation);
    }
    assertThat(counters.get(Metric.MISSES)).isZero();
  }

  @Test
  void countingGoesOnFromZeroAfterAReset() {
    hitOnEachOf(3);

    counters.reset();
    hitOnEachOf(2);

    assertThat(counters.get(Metric.HITS)).isEqualTo(40_000);
  }
}
