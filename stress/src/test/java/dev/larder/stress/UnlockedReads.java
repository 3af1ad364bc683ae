package dev.larder.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.LoadingCache;
import java.time.Duration;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LL_Result;
import org.openjdk.jcstress.infra.results.L_Result;

/** The read path against the memory model, for jcstress. Any outcome not listed is a failure. */
public final class UnlockedReads {
  private UnlockedReads() {}

  private static CacheBuilder<Object, Object> builder() {
    return CacheBuilder.newBuilder().concurrencyLevel(1).withoutTimer();
  }

  @JCStressTest
  @Outcome(id = "1, 2", expect = ACCEPTABLE, desc = "Both were found")
  @State
  public static class AResizeHidesNoEntry {
    private final Cache<Integer, Integer> cache = builder().build();

    public AResizeHidesNoEntry() {
      cache.put(1, 1);
      cache.put(2, 2);
    }

    @Actor
    public void grow() {
      for (int key = 3; key < 10; key++) {
        cache.put(key, key);
      }
    }

    @Actor
    public void read(LL_Result result) {
      result.r1 = 1;
      result.r2 = 2;
      for (int again = 0; again < 20; again++) {
        result.r1 = result.r1 == null ? null : cache.getIfPresent(1);
        result.r2 = result.r2 == null ? null : cache.getIfPresent(2);
      }
    }
  }

  @JCStressTest
  @Outcome(
      id = {"null", "1", "2"},
      expect = ACCEPTABLE,
      desc = "Nothing, or a whole value")
  @State
  public static class AValueIsPublishedWhole {
    private final Cache<Integer, int[]> cache = builder().build();

    @Actor
    public void createAndUpdate() {
      cache.put(1, new int[] {1});
      cache.put(1, new int[] {2});
    }

    @Actor
    public void read(L_Result result) {
      int[] value = cache.getIfPresent(1);
      result.r1 = value == null ? null : value[0];
    }
  }

  @JCStressTest
  @Outcome(
      id = {"1, 1", "1, 2", "2, 2"},
      expect = ACCEPTABLE,
      desc = "Never absent or going back")
  @State
  public static class SwappingANodeLeavesNoGap {
    private final Cache<Integer, Integer> cache = builder().build();

    public SwappingANodeLeavesNoGap() {
      cache.put(1, 1);
    }

    @Actor
    public void giveALifetime() {
      cache.put(1, 2, Duration.ofDays(1));
    }

    @Actor
    public void read(LL_Result result) {
      result.r1 = cache.getIfPresent(1);
      result.r2 = cache.getIfPresent(1);
    }
  }

  /** The writer sees the time before the deadline, and the reader the time after it. */
  @JCStressTest
  @Outcome(
      id = {"null", "2"},
      expect = ACCEPTABLE,
      desc = "Never the old value")
  @State
  public static class AnOldValueNeverBorrowsANewDeadline {
    private Thread reader;
    private final Cache<Integer, Integer> cache =
        builder().ticker(() -> Thread.currentThread() == reader ? 10 : 0).build();

    public AnOldValueNeverBorrowsANewDeadline() {
      cache.put(1, 1, Duration.ofNanos(10));
    }

    @Actor
    public void update() {
      cache.put(1, 2, Duration.ofDays(1));
    }

    @Actor
    public void read(L_Result result) {
      reader = Thread.currentThread();
      result.r1 = cache.getIfPresent(1);
    }
  }

  /** The reader sees the time before the deadline, and upkeep the time after it. */
  @JCStressTest
  @Outcome(
      id = {"1, 1", "null, 0"},
      expect = ACCEPTABLE,
      desc = "Saved by the read, or gone before it")
  @State
  public static class AReadThatHitsAlsoSavesTheEntry {
    private Thread reader;
    private long time;
    private final Cache<Integer, Integer> cache =
        builder()
            .ticker(() -> Thread.currentThread() == reader ? 9 : time)
            .expireAfterAccess(Duration.ofNanos(10))
            .build();

    public AReadThatHitsAlsoSavesTheEntry() {
      cache.put(1, 1);
      time = 10;
    }

    @Actor
    public void expire() {
      cache.cleanUp();
    }

    @Actor
    public void read(LL_Result result) {
      reader = Thread.currentThread();
      result.r1 = cache.getIfPresent(1);
    }

    @Arbiter
    public void count(LL_Result result) {
      result.r2 = cache.size();
    }
  }

  @JCStressTest
  @Outcome(
      id = {"null", "2"},
      expect = ACCEPTABLE,
      desc = "The stale row is not cached")
  @State
  public static class AnInvalidationBeatsALoad {
    private volatile int row = 1;
    private final LoadingCache<Integer, Integer> cache = builder().build(key -> row);

    @Actor
    public void load() {
      cache.getUnchecked(1);
    }

    @Actor
    public void update(L_Result result) {
      row = 2;
      cache.invalidate(1);
    }

    @Arbiter
    public void read(L_Result result) {
      result.r1 = cache.getIfPresent(1);
    }
  }
}
