package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.testing.Database;
import dev.larder.testing.Logs;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CompletionListenerFuture;
import javax.cache.processor.MutableEntry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LoadingTest {
  @RegisterExtension final Rig rig = new Rig();
  @RegisterExtension final Logs logs = new Logs();
  private final Database<Integer, String> database = new Database<>();
  private final LarderCache<Integer, String> cache = rig.create(database::readThrough);
  private final Pause pause = new Pause();

  static Stream<Consumer<Cache<Integer, String>>> writes() {
    return Stream.of(
        cache -> cache.put(1, "v2"),
        cache -> cache.putIfAbsent(1, "v2"),
        cache -> cache.remove(1),
        cache -> cache.removeAll(Set.of(1)),
        Cache::removeAll,
        Cache::clear,
        cache -> cache.invoke(1, (entry, none) -> set(entry, "v2")));
  }

  private static Object set(MutableEntry<Integer, String> entry, String value) {
    entry.setValue(value);
    return null;
  }

  private Task<String> pausedGet(int key) {
    database.onRead = any -> pause.here();
    Task<String> task = Task.call(() -> cache.get(key));
    pause.awaitReached();
    return task;
  }

  @ParameterizedTest
  @MethodSource("writes")
  void aWriteBeatsALoadWithoutWaitingForIt(Consumer<Cache<Integer, String>> write) {
    database.rows.put(1, "v1");
    Task<String> load = pausedGet(1);

    database.rows.put(1, "v2");
    write.accept(cache);
    assertThat(cache.get(1)).isEqualTo("v2");
    pause.release();

    assertThat(load.join()).isEqualTo("v1");
    assertThat(cache.get(1)).isEqualTo("v2");
  }

  @ParameterizedTest
  @MethodSource("writes")
  void aWriteBeatsALoadAllThatHasNotStartedYet(Consumer<Cache<Integer, String>> write) {
    database.rows.put(1, "v1");
    var done = new CompletionListenerFuture();
    cache.loadAll(Set.of(1), true, done);

    write.accept(cache);
    rig.runTasks();

    assertThat(done.isDone()).isTrue();
    assertThat(Rig.contents(cache)).doesNotContainValue("v1");
  }

  @Test
  void anOperationThatChangesNothingLeavesALoadAlone() {
    database.rows.put(1, "v1");
    Task<String> load = pausedGet(1);

    assertThat(cache.replace(1, "other", "v2")).isFalse();
    assertThat(cache.<Boolean>invoke(1, (entry, none) -> entry.exists())).isFalse();
    pause.release();
    load.join();

    assertThat(cache.containsKey(1)).isTrue();
  }

  @Test
  void concurrentReadersShareOneLoad() {
    database.rows.put(1, "v1");
    Task<String> first = pausedGet(1);
    Task<String> second = Task.call(() -> cache.get(1)).awaitBlocked();
    pause.release();

    assertThat(List.of(first.join(), second.join())).containsOnly("v1");
    assertThat(database.calls).containsExactly("load 1");
  }

  @Test
  void aFailureIsSharedCountedAndForgotten() {
    var failure = new IllegalStateException();
    database.onRead =
        key -> {
          throw pause.then(failure);
        };
    Task<String> first = Task.call(() -> cache.get(1));
    pause.awaitReached();
    Task<String> second = Task.call(() -> cache.get(1)).awaitBlocked();
    pause.release();

    assertThatThrownBy(first::join).isInstanceOf(CacheLoaderException.class).hasCause(failure);
    assertThatThrownBy(second::join).isInstanceOf(CacheLoaderException.class).hasCause(failure);
    assertThat(cache.statistics().getCacheMisses()).isEqualTo(2);
    assertThat(cache.statistics().getCacheLoadFailures()).isEqualTo(1);
    assertThat(cache.getOrCompute(1, key -> "fresh")).isEqualTo("fresh");
  }

  @Test
  void anInterruptFailsOnlyTheLoadingThread() {
    database.rows.put(1, "v1");
    Task<String> loader = pausedGet(1);
    Task<String> waiter = Task.call(() -> cache.get(1) + " " + Thread.interrupted()).awaitBlocked();

    waiter.thread.interrupt();
    loader.thread.interrupt();

    assertThatThrownBy(loader::join).hasRootCauseInstanceOf(InterruptedException.class);
    assertThat(waiter.join()).isEqualTo("v1 true");
  }

  @Test
  void overlappingBulkLoadsShareTheirKeys() {
    database.rows.putAll(Map.of(2, "b", 4, "d"));
    cache.put(1, "a");
    database.onRead = key -> pause.here();
    var first = Task.call(() -> cache.getAll(new LinkedHashSet<>(List.of(1, 2, 3))));
    pause.awaitReached();
    var second =
        Task.call(() -> cache.getAll(new LinkedHashSet<>(List.of(4, 3, 2)))).awaitBlocked();
    pause.release();

    assertThat(first.join()).isEqualTo(Map.of(1, "a", 2, "b"));
    assertThat(second.join()).isEqualTo(Map.of(2, "b", 4, "d"));
    assertThat(database.calls).containsExactly("loadAll [2, 3]", "loadAll [4]");
  }

  @Test
  void aMissDoesNotWaitForALoadAllThatHasNotStarted() {
    database.rows.put(1, "v1");
    cache.loadAll(Set.of(1), false, null);

    assertThat(cache.get(1)).isEqualTo("v1");
    rig.runTasks();
    assertThat(database.calls).containsExactly("load 1");
  }

  @Test
  void aRefusedLoadAllReportsItAndFreesItsKeys() {
    LarderCache<Integer, String> refusing =
        rig.create(
            configuration ->
                database
                    .readThrough(configuration)
                    .setExecutor(
                        task -> {
                          throw new RejectedExecutionException();
                        }));
    var done = new CompletionListenerFuture();

    refusing.loadAll(Set.of(1), false, done);

    assertThatThrownBy(done::get).hasRootCauseInstanceOf(RejectedExecutionException.class);
  }

  @Test
  void aLoaderMayUseOtherKeysButNotItsOwn() {
    LarderCache<Integer, Long> memo =
        rig.create(configuration -> configuration.setMaximumSize(100));

    assertThat(fibonacci(memo, 80)).isEqualTo(23_416_728_348_467_685L);
    assertThatThrownBy(() -> memo.getOrCompute(-1, key -> memo.getOrCompute(-1, same -> 0L)))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("Recursive");
  }

  private static long fibonacci(LarderCache<Integer, Long> memo, int n) {
    return n < 2 ? n : memo.getOrCompute(n, key -> fibonacci(memo, n - 1) + fibonacci(memo, n - 2));
  }

  @Test
  void anErrorPassesUnwrappedAndLeavesNothingBehind() {
    database.onRead =
        key -> {
          throw new LinkageError();
        };

    assertThatThrownBy(() -> cache.get(1)).isInstanceOf(LinkageError.class);
    assertThatThrownBy(() -> cache.getAll(Set.of(1, 2))).isInstanceOf(LinkageError.class);
  }

  @Test
  void aFlagWithoutItsFactoryFailsAtCreation() {
    assertThatThrownBy(() -> rig.create(configuration -> configuration.setReadThrough(true)))
        .hasMessageContaining("no CacheLoader");
    assertThatThrownBy(() -> rig.create(configuration -> configuration.setWriteThrough(true)))
        .hasMessageContaining("no CacheWriter");
  }

  @Test
  void loadAllTakesOverFromAnInterruptedLoadThatItJoined() {
    database.rows.put(1, "v1");
    Task<String> reader = pausedGet(1);
    cache.loadAll(Set.of(1), false, null);
    var background = Task.run(rig::runTasks).awaitBlocked();

    reader.thread.interrupt();
    background.join();

    assertThatThrownBy(reader::join).isInstanceOf(CacheLoaderException.class);
    assertThat(cache.containsKey(1)).isTrue();
  }

  @Test
  void loadAllIsNotAnsweredByAnotherCallersFunctionThatFoundNothing() {
    database.rows.put(1, "v1");
    cache.loadAll(Set.of(1), false, null);

    assertThat(cache.getOrCompute(1, key -> null)).isNull();
    rig.runTasks();

    assertThat(cache.containsKey(1)).isTrue();
  }

  @Test
  void aProcessorOnOneKeyDoesNotHoldUpTheRestOfABulkLoad() {
    database.rows.putAll(Map.of(1, "a", 2, "b"));
    database.onRead = key -> pause.here();
    var bulk = Task.call(() -> cache.getAll(new TreeSet<>(Set.of(1, 2))));
    pause.awaitReached();

    cache.invoke(
        1,
        (entry, none) -> {
          pause.release();
          return assertThat(bulk.join()).hasSize(2);
        });

    assertThat(Rig.contents(cache)).containsOnlyKeys(2);
  }
}
