package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.CacheLoader.InvalidCacheLoadException;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class BulkLoadTest {
  private final List<String> calls = new CopyOnWriteArrayList<>();

  private LoadingCache<Integer, String> cache(Callable<Map<Integer, String>> bulk) {
    return CacheBuilder.newBuilder()
        .recordStats()
        .build(
            new CacheLoader<Integer, String>() {
              @Override
              public String load(Integer key) {
                calls.add("load " + key);
                return "single";
              }

              @Override
              public Map<Integer, String> loadAll(Iterable<? extends Integer> keys)
                  throws Exception {
                calls.add("loadAll " + keys);
                return bulk.call();
              }
            });
  }

  @Test
  void extraEntriesAreCachedButNotReturned() throws Exception {
    var cache = cache(() -> Map.of(2, "b", 3, "c"));
    cache.put(1, "a");

    assertThat(cache.getAll(List.of(2, 1, 2)))
        .containsExactly(Map.entry(2, "b"), Map.entry(1, "a"));
    assertThat(cache.getIfPresent(3)).isEqualTo("c");
    assertThat(calls).containsExactly("loadAll [2]");
  }

  @Test
  void anExtraEntryLosesToAWriteMadeDuringTheLoad() {
    Pause pause = new Pause();
    var cache = cache(() -> pause.then(Map.of(1, "a", 2, "stale", 3, "stale", 4, "d")));
    var load = Task.call(() -> cache.getAll(List.of(1)));
    pause.awaitReached();

    cache.invalidate(2);
    cache.put(3, "fresh");
    pause.release();
    load.join();

    assertThat(cache.asMap()).isEqualTo(Map.of(1, "a", 3, "fresh", 4, "d"));
  }

  @Test
  void extraEntriesLoseToInvalidateAll() {
    Pause pause = new Pause();
    var cache = cache(() -> pause.then(Map.of(1, "a", 2, "b")));
    var load = Task.call(() -> cache.getAll(List.of(1)));
    pause.awaitReached();

    cache.invalidateAll();
    pause.release();

    assertThat(load.join()).isEqualTo(Map.of(1, "a"));
    assertThat(cache.size()).isZero();
  }

  @Test
  void aKeyThatIsLeftOutFailsTheBulkCallButNotAReaderThatJoinedIt() {
    Pause pause = new Pause();
    var cache = cache(() -> pause.then(Map.of(1, "a")));
    var bulk = Task.call(() -> cache.getAll(List.of(1, 2)));
    pause.awaitReached();
    var reader = Task.call(() -> cache.get(2)).awaitBlocked();
    pause.release();

    assertThatThrownBy(bulk::join).isInstanceOf(InvalidCacheLoadException.class);
    assertThat(reader.join()).isEqualTo("single");
    assertThat(cache.getIfPresent(1)).isEqualTo("a");
  }

  @Test
  void withoutLoadAllALoaderMayUseOtherKeysOfTheSameCall() throws Exception {
    AtomicReference<LoadingCache<Integer, Integer>> self = new AtomicReference<>();
    self.set(CacheBuilder.newBuilder().build(key -> key == 0 ? 0 : key + self.get().get(key - 1)));

    assertThat(self.get().getAll(List.of(3, 2, 1))).isEqualTo(Map.of(3, 6, 2, 3, 1, 1));
  }

  @Test
  void aComputationWaitsForALoadOfItsKey() {
    Pause pause = new Pause();
    var cache = cache(() -> pause.then(Map.of(1, "a")));
    var load = Task.call(() -> cache.getAll(List.of(1)));
    pause.awaitReached();
    var merge = Task.call(() -> cache.asMap().merge(1, "b", String::concat)).awaitBlocked();
    pause.release();

    load.join();
    assertThat(merge.join()).isEqualTo("ab");
  }

  @Test
  void anExtraEntryLosesToAValueLoadedMeanwhile() {
    Pause pause = new Pause();
    var cache = cache(() -> pause.then(Map.of(1, "a", 2, "stale")));
    var load = Task.call(() -> cache.getAll(List.of(1)));
    pause.awaitReached();

    assertThat(cache.getUnchecked(2)).isEqualTo("single");
    pause.release();
    load.join();

    assertThat(cache.getIfPresent(2)).isEqualTo("single");
  }
}
