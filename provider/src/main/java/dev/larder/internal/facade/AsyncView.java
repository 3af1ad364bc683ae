package dev.larder.internal.facade;

import static java.util.Objects.requireNonNull;

import dev.larder.AsyncCache;
import dev.larder.internal.engine.AsyncCalls;
import dev.larder.internal.engine.Engine;
import dev.larder.internal.engine.claims.Clearing;
import dev.larder.internal.engine.loading.Source;
import dev.larder.internal.engine.mutation.Write;
import dev.larder.internal.stats.Counters;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An {@link AsyncCache} on the engine, for either API. */
public class AsyncView<K, V> implements AsyncCache<K, V> {
  /** What an API does at its edge. The defaults are those of the native one. */
  public interface Edge<K, V> {
    default void ensureOpen() {}

    /** Returns a key that the call can keep after it has returned. */
    default K keepKey(K key) {
      return key;
    }

    default V keepValue(V value) {
      return value;
    }

    /** Returns what a caller may have of a stored instance. */
    default V handOut(V stored) {
      return stored;
    }

    default Clearing clearing() {
      return Clearing.REPORTED;
    }
  }

  final AsyncCalls<K, V> calls;
  private final Engine<K, V> engine;
  private final Counters counters;
  private final Edge<K, V> edge;
  private final boolean refreshesByCaller;

  public AsyncView(Engine<K, V> engine, Edge<K, V> edge) {
    this.engine = engine;
    this.edge = edge;
    counters = engine.counters();
    refreshesByCaller = engine.refreshesByCaller();
    calls = engine.newAsyncCalls(edge::handOut);
  }

  @Override
  public final CompletableFuture<@Nullable V> getIfPresent(K key) {
    boolean glances = mayGlance(key);
    V value = glances ? engine.glance(key) : null;
    return value != null ? hit(value) : calls.read(edge.keepKey(key), glances);
  }

  @Override
  public final CompletableFuture<@Nullable V> get(
      K key, Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader) {
    requireNonNull(loader, "loader");
    boolean glances = mayGlance(key);
    V value = glances ? engine.glance(key) : null;
    if (refreshesByCaller) {
      return getAndRefresh(edge.keepKey(key), loader, value, glances);
    }
    return value != null ? hit(value) : calls.load(edge.keepKey(key), loader::apply, glances);
  }

  /** A value that comes from the tier may be due too. */
  @SuppressWarnings("FutureReturnValueIgnored") // a refresh logs its own failure
  private CompletableFuture<@Nullable V> getAndRefresh(
      K key,
      Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader,
      @Nullable V found,
      boolean glanced) {
    AtomicBoolean used = new AtomicBoolean();
    Source<K, CompletionStage<? extends @Nullable V>> source =
        same -> {
          used.set(true);
          return loader.apply(edge.keepKey(same));
        };
    var value = found != null ? hit(found) : calls.load(key, source, glanced);
    value.thenRun(
        () -> {
          if (!used.get()) {
            engine.refreshIfDue(key, source);
          }
        });
    return value;
  }

  final CompletableFuture<@Nullable V> load(
      K key, Source<? super K, ? extends CompletionStage<? extends @Nullable V>> source) {
    boolean glances = mayGlance(key);
    V value = glances ? engine.glance(key) : null;
    return value != null ? hit(value) : calls.load(edge.keepKey(key), source, glances);
  }

  private boolean mayGlance(K key) {
    edge.ensureOpen();
    return calls.mayGlance(requireNonNull(key, "key"));
  }

  private CompletableFuture<@Nullable V> hit(V stored) {
    counters.lookup(true);
    return CompletableFuture.completedFuture(edge.handOut(stored));
  }

  @Override
  public final CompletableFuture<Map<K, V>> getAll(
      Iterable<? extends K> keys,
      Function<? super Set<K>, ? extends CompletionStage<? extends Map<? extends K, ? extends V>>>
          loader) {
    requireNonNull(loader, "loader");
    return calls.loadAll(distinct(keys), loader::apply);
  }

  final List<K> distinct(Iterable<? extends K> keys) {
    edge.ensureOpen();
    Set<K> distinct = new LinkedHashSet<>();
    keys.forEach(key -> distinct.add(edge.keepKey(requireNonNull(key, "key"))));
    return List.copyOf(distinct);
  }

  @Override
  public final CompletableFuture<@Nullable Void> put(K key, V value) {
    edge.ensureOpen();
    return calls.write(
        Write.put(
            edge.keepKey(requireNonNull(key, "key")),
            edge.keepValue(requireNonNull(value, "value"))));
  }

  @Override
  public final CompletableFuture<@Nullable Void> invalidate(K key) {
    edge.ensureOpen();
    return calls.write(Write.removal(edge.keepKey(requireNonNull(key, "key"))));
  }

  @Override
  public final CompletableFuture<@Nullable Void> invalidateAll(Iterable<? extends K> keys) {
    edge.ensureOpen();
    List<K> checked = new ArrayList<>();
    keys.forEach(key -> checked.add(requireNonNull(key, "key")));
    return calls.voidOf(
        CompletableFuture.allOf(
            checked.stream().map(this::invalidate).toArray(CompletableFuture<?>[]::new)));
  }

  @Override
  public final CompletableFuture<@Nullable Void> invalidateAll() {
    edge.ensureOpen();
    return calls.clear(edge.clearing());
  }
}
