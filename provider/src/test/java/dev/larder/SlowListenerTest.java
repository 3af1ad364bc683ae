package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.FakeTicker;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SlowListenerTest {
  private final FakeTicker ticker = new FakeTicker();
  private final Queue<Object> heard = new ConcurrentLinkedQueue<>();
  private final Pause pause = new Pause();

  private CacheBuilder<Object, Object> builder() {
    return CacheBuilder.newBuilder()
        .ticker(ticker)
        .removalListener(removal -> heard.add(pause.then(removal.getValue())));
  }

  @Test
  void aListenerThatIsStuckOnAnotherThreadStopsNoCallerAndKeepsTheOrder() throws Exception {
    var cache = builder().withoutTimer().build();
    cache.put("k", 1, Duration.ofSeconds(1));
    ticker.advanceSeconds(1);
    var upkeep = Task.run(cache::cleanUp);
    pause.awaitReached();

    assertThat(cache.get("k", () -> 2)).isEqualTo(2);
    cache.invalidate("k");
    pause.release();
    upkeep.join();

    assertThat(heard).containsExactly(1, 2);
  }

  @Test
  void addingToAnotherThreadsBacklogSlowsTheWriter() {
    var cache = builder().maximumSize(0).build();
    var first = Task.run(() -> cache.put("k", 0));
    pause.awaitReached();
    AtomicInteger puts = new AtomicInteger();
    var second =
        Task.run(
            () -> IntStream.range(0, 10_000).forEach(n -> cache.put("k", puts.incrementAndGet())));

    second.awaitBlocked();
    assertThat(puts.get()).isLessThan(1_000);
    pause.release();
    first.join();
    second.join();

    assertThat(heard.size()).isEqualTo(10_001);
  }

  @Test
  void whenTheExecutorDropsTheTimersWorkOrdinaryCallsDoIt() {
    pause.release();
    var cache = builder().executor(task -> {}).build();
    cache.put("k", 1, Duration.ofSeconds(1));
    ticker.advanceSeconds(2);

    Task.eventually("the expiry", () -> cache.getIfPresent("other") == null && !heard.isEmpty());

    assertThat(heard).containsExactly(1);
  }
}
