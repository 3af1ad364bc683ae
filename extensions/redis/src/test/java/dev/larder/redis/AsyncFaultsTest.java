package dev.larder.redis;

import static dev.larder.redis.BareTier.await;
import static dev.larder.redis.BareTier.failureOf;
import static dev.larder.redis.BareTier.slots;
import static dev.larder.redis.BareTier.startAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.internal.tier.Addresses;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.TierFailure;
import dev.larder.testing.Task;
import dev.larder.testredis.RedisCluster;
import dev.larder.testredis.RedisProcess;
import dev.larder.testredis.SentinelGroup;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** The asynchronous calls, where a server is away, silent, paused or no longer the master. */
class AsyncFaultsTest extends Nodes {
  private static final Duration NEVER = Duration.ofMinutes(10);

  private static List<CompletableFuture<?>> oneOfEach(BareTier node) {
    return List.of(
        node.async.read(slots(2)),
        node.async.read(List.of(Addresses.slotOf(URI.create("AB:c")))),
        node.async.lock(List.of(Addresses.slotOf("locked"))),
        node.async.reserve(List.of(Addresses.slotOf("reserved"))),
        node.put("k", 1),
        node.async.touch("s:touched", 0, Slot.NEVER),
        node.async.clear());
  }

  @Test
  void withoutAServerEachCallFailsAsItsBlockingNamesakeDoes() {
    BareTier node = closing(new BareTier("redis://127.0.0.1:" + RedisProcess.freePort()));
    Throwable blocking = catchThrowable(() -> node.tier.read(slots(1)));

    assertThat(blocking).isInstanceOf(TierFailure.class);
    for (CompletableFuture<?> call : oneOfEach(node)) {
      assertThat(failureOf(call)).isInstanceOf(TierFailure.class).hasMessage(blocking.getMessage());
    }
  }

  @Test
  void aSilentServerHoldsNoCallerAndClosingEndsEveryCall() throws IOException {
    Wire wire = closing(new Wire(closing(new RedisProcess()).port()));
    BareTier node = new BareTier(wire.uri(), NEVER);
    Slot held = node.lock("held");
    wire.stall();

    List<CompletableFuture<?>> calls = new ArrayList<>(oneOfEach(node));
    calls.addAll(startAll(2000, key -> node.put(key, key)));
    node.tier.release(held);
    assertThat(calls).noneMatch(CompletableFuture::isDone);

    node.close();
    assertThat(calls)
        .map(BareTier::failureOf)
        .allMatch(each -> each instanceof TierFailure || each instanceof IllegalStateException);
    assertThat(failureOf(node.put("k", 1))).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void distrustWaitsForNoServer() throws IOException {
    Wire wire = closing(new Wire(closing(new RedisProcess()).port()));
    BareTier node = closing(new BareTier(wire.uri(), NEVER));
    wire.stall();
    node.tier.distrustAll();
    CompletableFuture<?> settling = node.put("k", 1);

    Task.run(
            () -> {
              node.tier.distrust("s:other", Slot.NO_VERSION);
              node.tier.distrustAll();
            })
        .join();

    assertThat(settling).isNotDone();
    wire.resume();
    await(settling);
  }

  @Test
  void aSilentServerFailsEachCallAndTheWholeBacklog() throws IOException {
    Wire wire = closing(new Wire(closing(new RedisProcess()).port()));
    BareTier node = closing(new BareTier(wire.uri()));
    wire.stall();

    List<CompletableFuture<?>> calls = new ArrayList<>(oneOfEach(node));
    calls.addAll(startAll(50_000, key -> node.put(key, key)));
    calls.addAll(startAll(50_000, key -> node.async.read(slots(1))));

    await(CompletableFuture.allOf(calls.toArray(CompletableFuture<?>[]::new)).handle((a, b) -> 0));
    assertThat(calls)
        .map(BareTier::failureOf)
        .allMatch(
            each -> each instanceof TierFailure && each.getMessage().contains("cannot reach"));
    wire.resume();
    retry(() -> await(node.put("k", 2)));
  }

  @Test
  void aPausedServerServesReadsAndFailsTheWritesThatAreQueued() {
    RedisProcess server = closing(new RedisProcess());
    BareTier node = closing(new BareTier(server.uri(), Duration.ofSeconds(1)));
    await(node.put("k", 1));
    server.require("CLIENT", "PAUSE", 600_000, "WRITE");

    List<CompletableFuture<?>> writes = startAll(20_000, key -> node.put(key, key));
    assertThat(node.get("k")).isEqualTo(1);
    assertThat(writes).map(BareTier::failureOf).allMatch(TierFailure.class::isInstance);
    assertThat(node.put("k", 2)).isCompletedExceptionally();
    assertThat(node.get("k")).isEqualTo(1);

    server.require("CLIENT", "UNPAUSE");
    retry(() -> await(node.put("k", 2)));
    assertThat(server.call("DBSIZE")).isEqualTo("1");
  }

  @Test
  void callsFollowTheirSlotToANewMaster() {
    RedisCluster cluster = closing(new RedisCluster(/* replicated= */ false));
    BareTier node = closing(new BareTier(cluster.uri()));
    await(node.put("k", 1));
    RedisProcess from =
        cluster.masters().stream()
            .filter(each -> each.call("DBSIZE").equals("1"))
            .findAny()
            .orElseThrow();
    int slot = RedisCluster.usedSlots(from).get(0);
    RedisProcess to = cluster.grow();
    BareTier unaware = closing(new BareTier(cluster.uri()));

    cluster.beginMove(slot, from, to);
    cluster.moveKeys(slot, from, to);
    assertThat(node.get("k")).isEqualTo(1);
    CompletableFuture<?> writing = node.put("k", 2);
    Task.eventually("a refusal", () -> to.call("INFO", "errorstats").contains("TRYAGAIN"));
    assertThat(writing).isNotDone();
    cluster.finishMove(slot, from, to);

    await(writing);
    assertThat(unaware.get("k")).isEqualTo(2);
    List<Slot> spread = slots(1000);
    await(node.async.lock(spread));
    for (int key = 0; key < spread.size(); key++) {
      node.fill(spread.get(key), key, key);
    }
    await(node.async.write(spread));
    assertThat(spread).allMatch(each -> each.written);
    await(node.async.clear());
    assertThat(cluster.masters()).allMatch(master -> master.list("KEYS", "*:e:*").isEmpty());
  }

  @Test
  void callsWaitForTheNewMasterOfAPlannedFailover() {
    SentinelGroup group = closing(new SentinelGroup(1));
    BareTier node = closing(new BareTier(group.uri(), Duration.ofSeconds(10)));
    RedisProcess old = group.masters().get(0);
    RedisProcess next =
        group.servers().stream().filter(each -> each != old).findAny().orElseThrow();

    Task<?> failover = Task.run(() -> group.failOver(old));
    Task.eventually(
        "a write on the new master",
        () -> {
          startAll(1000, key -> node.put(key, key)).forEach(BareTier::await);
          return calls(next, "eval") >= 1000 && next.call("ROLE").startsWith("[master");
        });
    failover.join();
  }
}
