package dev.larder.guava;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.cache.CacheLoader;
import com.google.common.cache.CacheLoader.InvalidCacheLoadException;
import com.google.common.cache.LoadingCache;
import com.google.common.collect.Iterables;
import com.google.common.util.concurrent.ExecutionError;
import com.google.common.util.concurrent.UncheckedExecutionException;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class LoadFailureTest extends Fixture {
  /** Among them is each wrapper that a nested cache of either library could throw. */
  static Stream<Arguments> failures() {
    dev.larder.CacheLoader<String, String> withoutLoadAll = key -> key;
    return Stream.of(
            new IOException(),
            new ArithmeticException(),
            new UnsupportedOperationException(),
            new IllegalStateException(),
            new CancellationException(),
            new LinkageError(),
            new CompletionException(new IOException()),
            new ExecutionException(new ArithmeticException()),
            new UncheckedExecutionException(new IOException()),
            new ExecutionError(new LinkageError()),
            new InvalidCacheLoadException("nested"),
            new dev.larder.UncheckedExecutionException(new IOException()),
            new dev.larder.ExecutionError(new LinkageError()),
            new dev.larder.CacheLoader.InvalidCacheLoadException("nested"),
            catchThrowable(() -> withoutLoadAll.loadAll(List.of())))
        .flatMap(failure -> Stream.of(Library.values()).map(each -> Arguments.of(each, failure)));
  }

  private static String raise(Throwable failure) throws Exception {
    if (failure instanceof Error error) {
      throw error;
    }
    throw (Exception) failure;
  }

  private static void assertWraps(Throwable thrown, Throwable failure, Class<?> ifChecked) {
    Class<?> unchecked =
        failure instanceof Error ? ExecutionError.class : UncheckedExecutionException.class;
    boolean checked = !(failure instanceof Error || failure instanceof RuntimeException);
    assertThat(thrown).isExactlyInstanceOf(checked ? ifChecked : unchecked);
    assertThat(thrown.getCause()).isSameAs(failure);
    assertThat(thrown).hasMessage(failure.toString());
  }

  @ParameterizedTest
  @MethodSource("failures")
  @SuppressWarnings("deprecation")
  void aFailureIsWrappedOnceInGuavasException(Library library, Throwable failure) {
    LoadingCache<String, String> cache =
        library.builder().recordStats().build(loader(key -> raise(failure)));

    assertWraps(catchThrowable(() -> cache.get("k")), failure, ExecutionException.class);
    assertWraps(
        catchThrowable(() -> cache.get("k", () -> raise(failure))),
        failure,
        ExecutionException.class);
    assertWraps(
        catchThrowable(() -> cache.getAll(List.of("k"))), failure, ExecutionException.class);
    assertWraps(
        catchThrowable(() -> cache.getUnchecked("k")), failure, UncheckedExecutionException.class);
    assertWraps(catchThrowable(() -> cache.apply("k")), failure, UncheckedExecutionException.class);
    assertThat(counts(cache)).containsExactly(0, 5, 0, 5, 0);
  }

  @ParameterizedTest
  @MethodSource("failures")
  void soIsAFailureOfLoadAll(Library library, Throwable failure) {
    LoadingCache<String, String> cache =
        library.builder().recordStats().build(bulkLoader(keys -> Map.of("a", raise(failure))));

    assertWraps(
        catchThrowable(() -> cache.getAll(List.of("a", "b"))), failure, ExecutionException.class);
    assertThat(counts(cache)).containsExactly(0, 2, 0, 1, 0);
  }

  @ParameterizedTest
  @MethodSource("failures")
  void aWaitingThreadGetsTheSameFailure(Library library, Throwable failure) {
    Pause pause = new Pause();
    LoadingCache<String, String> cache =
        library.builder().recordStats().build(loader(key -> raise(pause.then(failure))));
    Task<Throwable> first = Task.call(() -> catchThrowable(() -> cache.get("k")));
    pause.awaitReached();
    Task<Throwable> second = waiting(() -> catchThrowable(() -> cache.get("k")));
    pause.release();

    assertWraps(first.join(), failure, ExecutionException.class);
    assertWraps(second.join(), failure, ExecutionException.class);
    assertThat(counts(cache)).containsExactly(0, 2, 0, 1, 0);
  }

  @ParameterizedTest
  @MethodSource("failures")
  void whatTheKeysOrAComputationThrowIsNotWrapped(Library library, Throwable failure) {
    LoadingCache<String, String> cache = library.builder().build(loader((String key) -> key));
    Iterable<String> keys = Iterables.transform(List.of("k"), key -> sneak(failure));

    assertThat(catchThrowable(() -> cache.getAll(keys))).isSameAs(failure);
    assertThat(catchThrowable(() -> cache.asMap().computeIfAbsent("k", key -> sneak(failure))))
        .isSameAs(failure);
  }

  @SuppressWarnings("unchecked")
  private static <T extends Throwable> String sneak(Throwable failure) throws T {
    throw (T) failure;
  }

  @OnBoth
  void nullIsAnInvalidLoadForTheLoadingThreadAndForWaiters(Library library) {
    Pause pause = new Pause();
    LoadingCache<String, String> cache =
        library.builder().recordStats().build(loader(key -> pause.<String>then(null)));
    Task<Throwable> first = Task.call(() -> catchThrowable(() -> cache.get("quince")));
    pause.awaitReached();
    Task<Throwable> second = waiting(() -> catchThrowable(() -> cache.getUnchecked("quince")));
    pause.release();

    assertThat(
            List.of(
                first.join(),
                second.join(),
                catchThrowable(() -> cache.get("quince", () -> null)),
                catchThrowable(() -> cache.getAll(List.of("quince")))))
        .allSatisfy(
            thrown ->
                assertThat(thrown)
                    .isExactlyInstanceOf(InvalidCacheLoadException.class)
                    .hasMessageContainingAll("returned null", "quince")
                    .hasNoCause());
    assertThat(counts(cache)).containsExactly(0, 4, 0, 3, 0);
  }

  @OnBoth
  void anInterruptedLoadFailsAndLeavesTheFlagSet(Library library) {
    InterruptedException interrupt = new InterruptedException();
    for (CacheLoader<String, String> loader :
        List.of(
            loader((String key) -> raise(interrupt)),
            bulkLoader(keys -> Map.of("k", raise(interrupt))))) {
      LoadingCache<String, String> cache = library.builder().build(loader);

      Throwable thrown = catchThrowable(() -> cache.getAll(List.of("k")));
      assertThat(Thread.interrupted()).isTrue();
      assertWraps(thrown, interrupt, ExecutionException.class);
    }
  }

  @OnBoth
  void anInterruptedWaiterWaitsOnAndKeepsItsFlag(Library library) {
    Pause pause = new Pause();
    LoadingCache<String, String> cache = library.builder().build(loader(key -> pause.then("v")));
    Task<String> first = Task.call(() -> cache.get("k"));
    pause.awaitReached();
    Task<String> second = waiting(() -> cache.get("k") + Thread.interrupted());
    second.thread.interrupt();
    pause.release();

    assertThat(first.join()).isEqualTo("v");
    assertThat(second.join()).isEqualTo("vtrue");
  }

  @OnBoth
  void aLoaderMayUseOtherKeysButNotItsOwn(Library library) {
    AtomicReference<LoadingCache<Integer, Integer>> self = new AtomicReference<>();
    self.set(
        library
            .builder()
            .build(loader((Integer n) -> n == 0 ? 0 : n + self.get().get(n < 0 ? n : n - 1))));

    assertThat(self.get().getUnchecked(50)).isEqualTo(1_275);
    assertThat(catchThrowable(() -> self.get().get(-1)))
        .isExactlyInstanceOf(UncheckedExecutionException.class)
        .hasCauseExactlyInstanceOf(IllegalStateException.class);
  }
}
