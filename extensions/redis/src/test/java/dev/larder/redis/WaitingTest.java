package dev.larder.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.LarderCache;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import dev.larder.testing.TierContract;
import java.io.Serializable;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Nodes that want a key while another works on it. */
class WaitingTest extends OneServer {
  private final LarderCache<String, Integer> one = node("redis-timeout=10s");
  private final LarderCache<String, Integer> hasty = node("redis-timeout=300ms");
  private final Pause pause = new Pause();

  private void awaitPolls(int polls) {
    long before = calls(server, "eval");
    Task.eventually("more polls", () -> calls(server, "eval") > before + polls);
  }

  @Test
  void changesWaitBeyondTheTimeoutForAHolderThatIsAlive() {
    LarderCache<String, Integer> holder = node("redis-timeout=1s");
    Task<Integer> slow =
        Task.call(() -> holder.invoke("k", (entry, none) -> pause.then(increment(entry))));
    pause.awaitReached();
    Task<Integer> next = Task.call(() -> hasty.invoke("k", (entry, none) -> increment(entry)));
    awaitPolling(next);
    long start = System.nanoTime();

    Task.eventually(
        "more than a lease", () -> System.nanoTime() - start > TimeUnit.MILLISECONDS.toNanos(1200));
    pause.release();

    assertThat(List.of(slow.join(), next.join())).containsExactly(1, 2);
  }

  @Test
  void aNodeThatHasWaitedGoesBeforeTheHoldersNextChange() {
    Task<Integer> twice =
        Task.call(
            () -> {
              one.invoke("k", (entry, none) -> pause.then(increment(entry)));
              return one.invoke("k", (entry, none) -> increment(entry));
            });
    pause.awaitReached();
    Task<Integer> waiter = Task.call(() -> hasty.invoke("k", (entry, none) -> increment(entry)));
    Task.eventually("its turn", () -> admin.redis.exists("larder:{cache}:n:s:k") == 1);
    pause.release();

    assertThat(List.of(waiter.join(), twice.join())).containsExactly(2, 3);
  }

  @Test
  void thatALoaderFoundNothingIsToldToItsWaitersAndToNobodyElse() {
    Task<Integer> first = Task.call(() -> one.getOrCompute("k", key -> pause.then(null)));
    pause.awaitReached();
    Task<Integer> second = Task.call(() -> hasty.getOrCompute("k", key -> 2));
    awaitPolling(second);
    pause.release();

    assertThat(first.join()).isNull();
    assertThat(second.join()).isNull();
    assertThat(hasty.getOrCompute("k", key -> 3)).isEqualTo(3);
  }

  @Test
  void aLoadDoesNotWaitForOneFailureAfterAnother() {
    String lease = "larder:{cache}:l:s:k";
    admin.redis.set(lease, "lother/1");
    Task<Integer> load = Task.call(() -> hasty.getOrCompute("k", key -> 5));
    awaitPolling(load);
    admin.redis.set(lease, "lother/2");
    awaitPolls(2);
    admin.redis.set(lease, "lother/3");

    assertThat(load.join()).isEqualTo(5);
  }

  /** Two of one id are equal, but one that has been read back is not found among them. */
  private static final class Key implements Serializable {
    private static final long serialVersionUID = 1;
    private final String id;
    private final transient int hash;

    Key(String id, int hash) {
      this.id = id;
      this.hash = hash;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Key key && key.id.equals(id);
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }

  @Test
  @Timeout(20)
  void aBatchDoesNotWaitForItsOwnLeaseOnAnEntryThatItNamesTwice() {
    LarderCache<Key, Integer> cache = node("allowed-classes=dev.larder.**", "store-by-value=false");
    cache.put(new Key("a", 1), 1);
    cache.put(new Key("b", 1), 1);

    cache.removeAll(new HashSet<>(List.of(new Key("a", 1), new Key("a", 2))));
    // A lease that was not used is released after the call has returned.
    assertThat(admin.redis.keys("*:e:*")).hasSize(1);
    cache.get(new Key("b", 1));
    cache.removeAll();

    assertThat(admin.redis.keys("*:e:*")).isEmpty();
    assertThat(cache.get(new Key("b", 1))).isNull();
  }

  @Test
  void aRecordThatThisNodeCannotReadIsNotAbsent() {
    LarderCache<String, Object> newer = node("allowed-classes=dev.larder.**");
    LarderCache<String, Object> older = node();
    Object pair = new TierContract.Pair(1, 2);
    List.of("a", "b", "c").forEach(key -> newer.put(key, pair));

    assertThat(older.get("a")).isNull();
    assertThat(older.putIfAbsent("a", 1)).isFalse();
    assertThat(older.remove("a", 1)).isFalse();
    assertThat(older.<Boolean>invoke("a", (entry, none) -> entry.exists())).isTrue();
    assertThatThrownBy(() -> older.invoke("a", (entry, none) -> entry.getValue()))
        .hasMessageContaining("cannot read");
    assertThat(older.replace("b", 1)).isTrue();
    assertThat(older.getOrCompute("c", key -> 2)).isEqualTo(2);

    assertThat(node("allowed-classes=dev.larder.**").getAll(Set.of("a", "b", "c")))
        .isEqualTo(Map.of("a", pair, "b", 1, "c", 2));
  }
}
