package dev.larder.internal.expiry;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.node.TimedNode;
import java.util.LinkedHashSet;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScheduleTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void aReviewFindsExactlyTheNodesThatAreDue(int seed) {
    Random random = new Random(seed);
    Schedule schedule = new Schedule();
    Set<TimedNode> filed = new LinkedHashSet<>();
    long now = 0;

    for (int step = 0; step < 5_000; step++) {
      TimedNode added = new TimedNode(step, step, step);
      added.setDeadlineRelease(Lifetimes.deadline(now, 1 + span(random, 62)));
      schedule.file(added, false, now);
      filed.add(added);
      if (random.nextInt(4) == 0) {
        TimedNode read = filed.iterator().next();
        read.setDeadlineRelease(Lifetimes.deadline(read.deadlineVolatile(), span(random, 40)));
      }
      now += span(random, 10 * seed + 2);

      schedule.reviewImminent();
      for (TimedNode node; (node = schedule.nextToReview(now)) != null; ) {
        if (node.deadlineVolatile() <= now) {
          schedule.remove(node);
          assertThat(filed.remove(node)).isTrue();
        } else {
          schedule.file(node, false, now);
        }
      }
      long time = now;
      assertThat(filed.stream().anyMatch(node -> node.deadlineVolatile() <= time)).isFalse();
    }
    assertThat(filed.size()).isBetween(1, 4_999);
  }

  /** Returns a time of any order of magnitude. */
  private static long span(Random random, int bits) {
    return random.nextLong(1L << random.nextInt(bits));
  }
}
