package dev.larder.internal.engine.loading;

import dev.larder.internal.stats.Counters;
import dev.larder.internal.stats.LoadTimer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * How one cache calls its sources.
 *
 * @param expectsValues whether a load that finds nothing counts as failed, as in the native API
 * @param timeouts null if a load may take any time
 * @param retries null if a source that has failed is asked again at once
 */
public record SourceCalls(
    Counters counters,
    String cache,
    boolean expectsValues,
    @Nullable Timeouts timeouts,
    @Nullable Retries retries) {

  LoadTimer startTimer(int keys, boolean refresh) {
    return new LoadTimer(counters, cache, keys, refresh);
  }

  /** Whether the result of a single load counts as a success. */
  boolean isSound(@Nullable Object value) {
    return value != null || !expectsValues;
  }

  <T, R> @Nullable R call(Source<? super T, ? extends R> source, T request) throws Exception {
    return timeouts == null ? source.load(request) : timeouts.<T, R>call(source, request);
  }

  /** Takes what a source has given in place of a result. */
  @SuppressWarnings("unchecked") // the future is only read
  <R> CompletionStage<@Nullable R> limit(@Nullable CompletionStage<? extends @Nullable R> stage) {
    if (stage == null) {
      return CompletableFuture.failedFuture(
          new NullPointerException("The loader returned null in place of a future"));
    }
    return timeouts == null || isDone(stage)
        ? (CompletionStage<@Nullable R>) stage
        : timeouts.<R>limit(stage);
  }

  /** A subclass may refuse the question, as the JDK's minimal stage does. */
  static boolean isDone(CompletionStage<?> stage) {
    return stage.getClass() == CompletableFuture.class && ((CompletableFuture<?>) stage).isDone();
  }

  /** Hears that the source has answered for a key. */
  void succeeded(int hash) {
    if (retries != null) {
      retries.succeeded(hash);
    }
  }
}
