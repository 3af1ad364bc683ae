package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Bulk loaders that read keys of their own batch, or of another's, through the cache. */
class NestedBulkLoadTest {
  private final Queue<String> calls = new ConcurrentLinkedQueue<>();
  private LoadingCache<Integer, Part> cache;

  /** Where a bulk loader does the work for each key, and how it waits for that. */
  enum Hop {
    NONE,
    FUTURE,
    LATCH,
    /** As a thread in a socket's read looks. */
    BUSY;

    <T> T run(Supplier<T> work) {
      if (this == NONE) {
        return work.get();
      }
      var result = CompletableFuture.supplyAsync(work, Task::run);
      if (this == LATCH) {
        CountDownLatch done = new CountDownLatch(1);
        var unused = result.whenComplete((value, failure) -> done.countDown());
        Pause.await(done);
      }
      while (this == BUSY && !result.isDone()) {
        Thread.onSpinWait();
      }
      return result.join();
    }
  }

  private record Part(int key, List<Part> needs) {
    long paths() {
      return 1 + needs.stream().mapToLong(Part::paths).sum();
    }
  }

  private void build(Hop hop, boolean readsInBulk, IntFunction<List<Integer>> needs) {
    cache =
        CacheBuilder.newBuilder()
            .build(
                new CacheLoader<Integer, Part>() {
                  @Override
                  public Part load(Integer key) {
                    calls.add("load " + key);
                    return make(key);
                  }

                  @Override
                  public Map<Integer, Part> loadAll(Iterable<? extends Integer> keys) {
                    calls.add("loadAll " + keys);
                    Map<Integer, Part> parts = new HashMap<>();
                    keys.forEach(key -> parts.put(key, hop.run(() -> make(key))));
                    return parts;
                  }

                  private Part make(int key) {
                    List<Integer> keys = needs.apply(key);
                    return new Part(
                        key,
                        readsInBulk
                            ? List.copyOf(getAll(keys).values())
                            : keys.stream().map(cache::getUnchecked).toList());
                  }
                });
  }

  private Map<Integer, Part> getAll(List<Integer> keys) {
    try {
      return cache.getAll(keys);
    } catch (ExecutionException e) {
      throw new AssertionError(e);
    }
  }

  private static List<Integer> parentOf(int key) {
    return key == 1 ? List.of() : List.of(key / 2);
  }

  @ParameterizedTest
  @EnumSource
  void aLoaderReadsAHundredKeysOfItsOwnBatchAndEachIsLoadedOnceMore(Hop hop) {
    build(hop, false, NestedBulkLoadTest::parentOf);
    List<Integer> keys = IntStream.rangeClosed(1, 200).boxed().toList();

    Map<Integer, Part> parts = Task.call(() -> getAll(keys)).join();

    assertThat(parts.get(200).paths()).isEqualTo(8);
    assertThat(calls).hasSize(101).doesNotHaveDuplicates();
    for (int key : keys) {
      assertThat(parts.get(key)).isSameAs(cache.getIfPresent(key));
    }
    assertThat(parts.get(200).needs().get(0)).isSameAs(parts.get(100));
  }

  @ParameterizedTest
  @EnumSource(names = {"NONE", "FUTURE"})
  void aLoaderReadsKeysOfItsOwnBatchInBulk(Hop hop) {
    build(hop, true, key -> key < 2 ? List.of() : List.of(key - 1, key - 2));

    Map<Integer, Part> parts = Task.call(() -> getAll(List.of(6, 4, 1))).join();

    assertThat(parts.values()).map(Part::paths).containsExactly(25L, 9L, 1L);
    assertThat(cache.size()).isEqualTo(7);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRealCycleOfKeysFailsAndLeavesNothingHeld(boolean readsInBulk) {
    Map<Integer, List<Integer>> needs =
        new HashMap<>(Map.of(1, List.of(2, 4), 2, List.of(3, 4), 3, List.of(1, 4), 4, List.of()));
    build(Hop.NONE, readsInBulk, needs::get);

    assertThatThrownBy(() -> getAll(List.of(1, 2)))
        .rootCause()
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("Recursive");

    needs.put(3, List.of());
    assertThat(Task.call(() -> getAll(List.of(1, 2))).join().get(1).paths()).isEqualTo(5);
  }

  @Test
  void aRealCycleThatALoaderEntersOnAPoolFails() {
    build(Hop.FUTURE, false, key -> List.of(3 - key));

    assertThatThrownBy(() -> Task.call(() -> getAll(List.of(1, 2))).join())
        .rootCause()
        .isInstanceOf(IllegalStateException.class);
  }

  @ParameterizedTest
  @EnumSource(names = {"NONE", "FUTURE"})
  void twoBatchesReadEachOthersKeys(Hop hop) {
    CountDownLatch bothLoading = new CountDownLatch(2);
    build(
        hop,
        false,
        key -> {
          if (key % 2 == 0) {
            return List.of();
          }
          bothLoading.countDown();
          Pause.await(bothLoading);
          return List.of(5 - key);
        });

    var first = Task.call(() -> getAll(List.of(1, 2)));
    var second = Task.call(() -> getAll(List.of(3, 4)));

    assertThat(first.join().get(1).needs()).map(Part::key).containsExactly(4);
    assertThat(second.join().get(3).needs()).map(Part::key).containsExactly(2);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void racingBatchesOverKeysWithNoCycleAllSucceed(int seed) {
    Random random = new Random(seed);
    List<List<Integer>> needs = new ArrayList<>(List.of(List.of()));
    List<Long> paths = new ArrayList<>(List.of(1L));
    for (int key = 1; key < 40; key++) {
      needs.add(random.ints(2, 0, key).distinct().boxed().toList());
      paths.add(1 + needs.get(key).stream().mapToLong(paths::get).sum());
    }
    build(Hop.NONE, seed % 2 == 0, needs::get);

    for (int round = 0; round < 20; round++) {
      cache.invalidateAll();
      long base = random.nextLong();
      Task.race(
          4,
          thread -> {
            List<Integer> keys = new ArrayList<>(IntStream.range(0, 40).boxed().toList());
            Collections.shuffle(keys, new Random(base + thread));
            getAll(keys.subList(0, 12))
                .forEach((key, part) -> assertThat(part.paths()).isEqualTo(paths.get(key)));
          });
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void loadAllMayBeWrittenAsAGetOfEachKey(int count) throws Exception {
    AtomicReference<LoadingCache<Integer, String>> self = new AtomicReference<>();
    self.set(
        CacheBuilder.newBuilder()
            .maximumSize(0)
            .build(
                new CacheLoader<Integer, String>() {
                  @Override
                  public String load(Integer key) {
                    return "v" + key;
                  }

                  @Override
                  public Map<Integer, String> loadAll(Iterable<? extends Integer> keys) {
                    Map<Integer, String> values = new HashMap<>();
                    keys.forEach(key -> values.put(key, self.get().getUnchecked(key)));
                    return values;
                  }
                }));

    assertThat(self.get().getAll(IntStream.range(0, count).boxed().toList()))
        .hasSize(count)
        .containsEntry(0, "v0");
  }

  @Test
  void aLoaderComputesAKeyOfItsOwnBatchOnAPool() {
    Part computed = new Part(-2, List.of());
    build(
        Hop.FUTURE,
        false,
        key -> {
          if (key == 1) {
            cache.asMap().computeIfAbsent(2, absent -> computed);
          }
          return List.of();
        });

    assertThat(Task.call(() -> getAll(List.of(1, 2))).join()).containsOnlyKeys(1, 2);
    assertThat(cache.getIfPresent(2)).isSameAs(computed);
  }

  @Test
  void aBatchTakesAllItsKeysFromAStalledOneInOneCall() {
    Pause pause = new Pause();
    build(Hop.FUTURE, false, key -> pause.then(List.of()));
    var stalled = Task.call(() -> getAll(List.of(1, 2, 3, 4)));
    pause.awaitReached();

    assertThat(getAll(List.of(2, 3, 4))).hasSize(3);
    pause.release();

    assertThat(stalled.join()).hasSize(4);
    assertThat(calls).containsExactly("loadAll [1, 2, 3, 4]", "loadAll [2, 3, 4]");
  }

  @Test
  void aReaderOfOneKeyDoesNotFailForAnotherKeyOfItsBatch() {
    Pause pause = new Pause();
    build(Hop.NONE, false, key -> key == 1 ? pause.then(List.of(1)) : List.of());
    var cyclic = Task.call(() -> getAll(List.of(1, 2)));
    pause.awaitReached();
    var reader = Task.call(() -> cache.get(2)).awaitBlocked();

    pause.release();

    assertThatThrownBy(cyclic::join).hasRootCauseInstanceOf(IllegalStateException.class);
    assertThat(reader.join().key()).isEqualTo(2);
  }

  @Test
  void aRemovalBeatsBothTheBatchAndTheLoadThatTookItsKey() {
    Pause pause = new Pause();
    build(Hop.NONE, false, key -> key == 2 ? List.of(1) : pause.then(List.of()));
    var bulk = Task.call(() -> getAll(List.of(2, 1)));
    pause.awaitReached();

    cache.invalidate(1);
    pause.release();

    assertThat(bulk.join()).containsOnlyKeys(1, 2);
    assertThat(cache.asMap()).containsOnlyKeys(2);
  }
}
