package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.Jvm;
import dev.larder.testing.Task;
import java.util.concurrent.ExecutionException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StackOverflowTest {
  /** A fresh JVM, because the failure path also has to load its classes at the end of the stack. */
  @ParameterizedTest
  @ValueSource(strings = {"-Xint", "-Xmixed"})
  void aRunawayRecursionLeavesNoLockClaimOrLoadBehind(String mode) throws Exception {
    assertThat(Jvm.run(Runaway.class, mode, "-Xss400k")).isEqualTo("80 overflows, 80 usable");
  }

  static final class Runaway {
    private Runaway() {}

    public static void main(String[] args) {
      int overflows = 0;
      int usable = 0;
      for (int round = 0; round < 80; round++) {
        Cache<Integer, Integer> cache = CacheBuilder.newBuilder().build();
        boolean computing = round % 2 == 1;
        try {
          descend(round / 2, () -> depth(cache, computing, 100_000));
        } catch (StackOverflowError | ExecutionError expected) {
          overflows++;
        }
        usable +=
            Task.call(
                    () -> {
                      for (int key = 99_000; key <= 100_000; key++) {
                        cache.asMap().compute(key, (same, none) -> 0);
                      }
                      cache.invalidateAll();
                      return 1;
                    })
                .join();
      }
      System.out.printf("%d overflows, %d usable", overflows, usable);
    }

    /** Shifts the point at which the stack runs out. */
    private static void descend(int frames, Runnable then) {
      if (frames == 0) {
        then.run();
      } else {
        descend(frames - 1, then);
      }
    }

    private static int depth(Cache<Integer, Integer> cache, boolean computing, int n) {
      try {
        return computing
            ? cache.asMap().computeIfAbsent(n, key -> 1 + depth(cache, true, n - 1))
            : cache.get(n, () -> 1 + depth(cache, false, n - 1));
      } catch (ExecutionException e) {
        throw new AssertionError(e);
      }
    }
  }
}
