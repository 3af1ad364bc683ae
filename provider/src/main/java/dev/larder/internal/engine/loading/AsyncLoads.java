package dev.larder.internal.engine.loading;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.BulkCall;
import dev.larder.internal.engine.mutation.AsyncPipeline;
import dev.larder.internal.threads.Deadlines;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Makes one cache's asynchronous loads, of one key or of many. */
public final class AsyncLoads<K, V> {
  final LoadSteps<K, V> steps;
  final AsyncPipeline<K, V> pipeline;

  /** How long a caller waits for a key of another's batch. */
  final Deadlines patience = new Deadlines(BulkCall.WHILE_WORKING, null);

  /** Gives a caller what it may have of a stored instance. */
  private final UnaryOperator<V> handOut;

  public AsyncLoads(LoadSteps<K, V> steps, AsyncPipeline<K, V> pipeline, UnaryOperator<V> handOut) {
    this.steps = steps;
    this.pipeline = pipeline;
    this.handOut = handOut;
  }

  /** Returns a load whose result is null if the source lacks the key. */
  public AsyncLoad<K, V, @Nullable V> ofOne(
      Source<? super K, ? extends CompletionStage<? extends @Nullable V>> source) {
    return new AsyncLoad<K, V, @Nullable V>(this, /* bulk= */ false) {
      @Override
      @Nullable CompletionStage<?> ask(List<Attempt<K, V>> batch) throws Exception {
        return source.load(batch.get(0).key);
      }

      @Override
      @SuppressWarnings("unchecked") // it is the source's
      @Nullable V valueIn(@Nullable Object answer, K key) {
        return (V) answer;
      }

      @Override
      @Nullable V resultOf(List<K> keys, List<@Nullable V> found, List<Attempt<K, V>> attempts) {
        V value = attempts.isEmpty() ? found.get(0) : attempts.get(0).result;
        return value == null ? null : handOut.apply(value);
      }
    };
  }

  /** Returns a load whose result leaves out the keys that the source lacks. */
  public AsyncLoad<K, V, Map<K, V>> ofMany(
      Source<? super Set<K>, ? extends CompletionStage<? extends Map<?, ? extends V>>> source) {
    return new AsyncLoad<>(this, /* bulk= */ true) {
      @Override
      @Nullable CompletionStage<?> ask(List<Attempt<K, V>> batch) throws Exception {
        Set<K> keys = new LinkedHashSet<>();
        batch.forEach(attempt -> keys.add(attempt.key));
        return source.load(Collections.unmodifiableSet(keys));
      }

      @Override
      @SuppressWarnings("unchecked") // it is the source's
      @Nullable V valueIn(@Nullable Object answer, K key) {
        return ((Map<?, ? extends V>) requireNonNull(answer)).get(key);
      }

      @Override
      Map<K, V> resultOf(List<K> keys, List<@Nullable V> found, List<Attempt<K, V>> attempts) {
        Map<K, V> values = new LinkedHashMap<>();
        Iterator<Attempt<K, V>> loaded = attempts.iterator();
        for (int index = 0; index < keys.size(); index++) {
          V value = found.get(index) != null ? found.get(index) : loaded.next().result;
          if (value != null) {
            values.put(keys.get(index), handOut.apply(value));
          }
        }
        return Collections.unmodifiableMap(values);
      }
    };
  }
}
