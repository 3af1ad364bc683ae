package dev.larder.redis;

import static dev.larder.redis.BareTier.await;
import static dev.larder.redis.BareTier.slots;
import static dev.larder.redis.BareTier.startAll;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.tier.Addresses;
import dev.larder.internal.tier.Slot;
import dev.larder.testing.Task;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Far more asynchronous calls at once than a connection may have in flight. */
class BacklogTest extends OneServer {
  private static final int CALLS = 100_000;
  private static final int FEW_THREADS = 10;

  private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();

  private int countThreadsFromNow() {
    threads.resetPeakThreadCount();
    return threads.getThreadCount();
  }

  @Test
  void loadsKeepTheirLeasesAndTakeNoThreads() {
    BareTier node = closing(new BareTier(server.uri()));
    List<Slot> slots = slots(CALLS);
    int before = countThreadsFromNow();

    startAll(CALLS, key -> node.async.reserve(List.of(slots.get(key)))).forEach(BareTier::await);
    long renewed = calls(server, "pexpire");
    Task.eventually("two rounds of renewals", () -> calls(server, "pexpire") > renewed + 2 * CALLS);
    startAll(CALLS, key -> node.async.write(List.of(node.fill(slots.get(key), key, key))))
        .forEach(BareTier::await);
    assertThat(slots.stream().filter(slot -> !slot.written).count()).isZero();
    List<Slot> read = slots(CALLS);
    startAll(CALLS, key -> node.async.read(List.of(read.get(key)))).forEach(BareTier::await);

    assertThat(read.stream().filter(slot -> slot.record == null).count()).isZero();
    assertThat(threads.getPeakThreadCount()).isLessThan(before + FEW_THREADS);
    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void aBlockingCallPassesTheBacklog() throws IOException {
    Wire wire = closing(new Wire(server.port()));
    BareTier node = closing(new BareTier(wire.uri(), Duration.ofMinutes(1)));
    wire.stall();
    List<CompletableFuture<?>> backlog = startAll(CALLS, key -> node.put(key, key));
    AtomicInteger done = new AtomicInteger();
    CompletableFuture<?>[] counted =
        backlog.stream()
            .map(call -> call.thenRun(done::incrementAndGet))
            .toArray(CompletableFuture<?>[]::new);

    Slot slot = node.fill(Addresses.slotOf("k"), "k", 1);
    Task<Integer> blocking =
        Task.call(
            () -> {
              node.tier.write(List.of(slot));
              return done.get();
            });
    Task.eventually("its wait", () -> blocking.thread.getState() == Thread.State.TIMED_WAITING);
    wire.resume();

    assertThat(blocking.join()).isLessThan(CALLS / 2);
    await(CompletableFuture.allOf(counted));
  }

  @Test
  void largeRecordsAreSentAFewAtATime() throws IOException {
    Wire wire = closing(new Wire(server.port()));
    BareTier node = closing(new BareTier(wire.uri(), Duration.ofMinutes(1)));
    wire.holdReplies();
    List<CompletableFuture<?>> writes = startAll(100, key -> node.put(key, new byte[500_000]));
    Task.eventually("the first", () -> admin.redis.dbsize() >= 4);
    Task<?> behind = Task.run(() -> node.tier.write(List.of(node.fill(new Slot("s:k"), "k", 1))));
    Task.eventually("the last to be sent", () -> admin.redis.keys("*:s:k").size() == 1);

    assertThat(admin.redis.dbsize()).isLessThan(10);
    wire.resume();
    behind.join();
    writes.forEach(BareTier::await);
  }

  @Test
  void manyWaitForLeasesWithNoThreadsAndGetThemOnTheirRelease() {
    BareTier holder = closing(new BareTier(server.uri()));
    BareTier waiter = closing(new BareTier(server.uri()));
    List<Slot> held = slots(10_000);
    await(holder.async.lock(held));
    List<Slot> wanted = slots(held.size());
    int before = countThreadsFromNow();

    List<CompletableFuture<?>> waits =
        startAll(wanted.size(), key -> waiter.async.lock(List.of(wanted.get(key))));
    long polls = calls(server, "eval");
    Task.eventually("polls", () -> calls(server, "eval") > polls + 3L * wanted.size());
    assertThat(waits).noneMatch(CompletableFuture::isDone);
    held.forEach(holder.tier::release);

    waits.forEach(BareTier::await);
    assertThat(wanted).allMatch(slot -> slot.lease != null);
    assertThat(threads.getPeakThreadCount()).isLessThan(before + FEW_THREADS);
  }
}
