package dev.larder.redis;

import static dev.larder.redis.BareTier.await;
import static dev.larder.redis.BareTier.failureOf;
import static dev.larder.redis.BareTier.slots;
import static dev.larder.redis.BareTier.startAll;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.tier.Addresses;
import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.TierFailure;
import dev.larder.testing.Task;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** Each asynchronous call of the tier, on a server that is well. */
class AsyncCallsTest extends OneServer {
  private static final URI USUAL = URI.create("ab:c");
  private static final URI ODD = URI.create("AB:c");

  private final BareTier one = closing(new BareTier(server.uri()));
  private final BareTier two = closing(new BareTier(server.uri()));

  @Test
  void whatIsWrittenIsReadTouchedAndCleared() {
    await(one.put("k", 1));
    Slot slot = two.read("k");
    assertThat(two.records.valueOf(slot)).isEqualTo(1);
    assertThat(slot.deadline).isEqualTo(Slot.NEVER);

    long writtenAt = Records.writtenAt(slot.record);
    long deadline = two.now() + TimeUnit.HOURS.toNanos(1);
    assertThat(await(two.async.touch(slot.address, writtenAt + 1, deadline))).isFalse();
    assertThat(await(two.async.touch(slot.address, writtenAt, deadline))).isTrue();
    assertThat(two.read("k").deadline).isLessThan(Slot.NEVER);

    startAll(3000, key -> one.put(key, key)).forEach(BareTier::await);
    await(one.async.clear());
    assertThat(admin.redis.dbsize()).isZero();
  }

  @Test
  void aReservationKeepsOtherLoadsOutAndIsBeatenByAWrite() {
    Slot first = Addresses.slotOf("k");
    Slot second = Addresses.slotOf("k");
    await(one.async.reserve(List.of(first)));
    await(two.async.reserve(List.of(second)));
    assertThat(first.lease).isNotNull();
    assertThat(second.busy).isTrue();

    await(two.put("k", 2));
    await(one.async.write(List.of(one.fill(first, "k", 1))));

    assertThat(first.written).isFalse();
    assertThat(one.get("k")).isEqualTo(2);
  }

  @Test
  void aLockAndAWriteWaitForAnotherNodesLease() {
    List<Slot> held = List.of(one.lock("a"), one.lock("b"));
    Slot wanted = Addresses.slotOf("a");
    CompletableFuture<?> locking = two.async.lock(List.of(wanted));
    CompletableFuture<?> writing = two.put("b", 2);
    Task.eventually("two claims to the next turn", () -> admin.redis.keys("*:n:*").size() == 2);
    assertThat(List.of(locking, writing)).noneMatch(CompletableFuture::isDone);

    one.fill(held.get(0), "a", 1);
    one.fill(held.get(1), "b", 1);
    await(one.async.write(held));

    await(locking);
    await(writing);
    assertThat(two.records.valueOf(wanted)).isEqualTo(1);
    assertThat(one.get("b")).isEqualTo(2);
  }

  @Test
  void aWaitForALeaseEndsWithItsCallersPatience() {
    one.lock("k");
    Slot slot = Addresses.slotOf("k");
    slot.waited = TimeUnit.SECONDS.toNanos(30);

    assertThat(failureOf(two.async.lock(List.of(slot))))
        .isInstanceOf(TierFailure.class)
        .hasMessageContaining("Another node has held a key");
  }

  @Test
  void recordsBeyondTheirShareOfABatchComeWhole() {
    byte[] large = new byte[700_000];
    Arrays.fill(large, (byte) 7);
    startAll(4, key -> one.put(key, large)).forEach(BareTier::await);

    List<Slot> read = slots(4);
    List<Slot> locked = slots(4);
    await(two.async.read(read));
    await(two.async.lock(locked));

    for (List<Slot> slots : List.of(read, locked)) {
      assertThat(slots).allMatch(slot -> Arrays.equals((byte[]) two.records.valueOf(slot), large));
    }
  }

  @Test
  void whatIsInDoubtIsNotServedAndIsDeletedBeforeItsKeyIsWritten() {
    startAll(2000, key -> one.put(key, 1)).forEach(BareTier::await);
    List<Slot> slots = slots(2000);
    slots.forEach(slot -> one.tier.distrust(slot.address, Slot.NO_VERSION));
    assertThat(one.get(0)).isNull();

    startAll(2000, key -> one.put(key, 2)).forEach(BareTier::await);
    Task.eventually("no more doubts", one.tier::isUp);
    await(two.async.read(slots));
    assertThat(slots).allMatch(slot -> two.records.valueOf(slot).equals(2));

    one.tier.distrustAll();
    startAll(100, key -> one.put(key, 3)).forEach(BareTier::await);
    Task.eventually("no more doubts", one.tier::isUp);
    assertThat(admin.redis.dbsize()).isEqualTo(100);
  }

  @Test
  void equalKeysWithDifferentBytesReachOneEntry() {
    await(one.put(ODD, 1));
    Slot slot = two.read(USUAL);
    assertThat(two.records.valueOf(slot)).isEqualTo(1);
    long deadline = two.now() + TimeUnit.HOURS.toNanos(1);
    assertThat(await(two.async.touch(slot.address, Records.writtenAt(slot.record), deadline)))
        .isTrue();
    assertThat(admin.redis.keys("*:e:*")).hasSize(2).allMatch(key -> admin.redis.pttl(key) > 0);

    await(two.put(USUAL, 2));
    assertThat(one.get(ODD)).isEqualTo(2);
    assertThat(admin.redis.keys("*:e:*")).hasSize(1);
  }

  /** Notes the threads that deserialize it. */
  private static final class Watched implements Serializable {
    private static final long serialVersionUID = 1;
    static final Set<String> READERS = ConcurrentHashMap.newKeySet();

    private final URI uri;

    Watched(URI uri) {
      this.uri = uri;
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      READERS.add(Thread.currentThread().getName());
      in.defaultReadObject();
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Watched that && uri.equals(that.uri);
    }

    @Override
    public int hashCode() {
      return Objects.hashCode(uri);
    }
  }

  @Test
  void aStrayThatComesLaterIsAdoptedAndOnlyWorkersRunItsKeysCode() {
    Watched usual = new Watched(USUAL);
    Watched odd = new Watched(ODD);
    Slot home = Addresses.slotOf(usual);
    Slot stored = one.fill(Addresses.slotOf(odd), odd, 1);
    Watched.READERS.clear();
    await(one.async.write(List.of(stored)));
    String own =
        admin.redis.keys("*:e:*").stream()
            .map(key -> key.substring(key.indexOf("h:")))
            .filter(address -> !address.equals(home.address))
            .findAny()
            .orElseThrow();
    await(one.async.clear());
    await(one.async.read(List.of(home)));
    assertThat(home.record).isNull();

    // An older node knows no home.
    await(two.async.write(List.of(two.fill(new Slot(own), odd, 2))));
    Task.eventually(
        "the adoption",
        () -> await(one.async.read(List.of(home)).thenApply(done -> home.record != null)));

    assertThat(Watched.READERS).isNotEmpty().allMatch(name -> name.startsWith("larder-worker-"));
    assertThat(one.records.valueOf(home)).isEqualTo(2);
  }
}
