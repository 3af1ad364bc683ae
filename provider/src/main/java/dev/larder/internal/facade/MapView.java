package dev.larder.internal.facade;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.Engine;
import dev.larder.internal.engine.claims.Clearing;
import dev.larder.internal.engine.mutation.Write;
import java.util.AbstractMap;
import java.util.Collection;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A cache as a {@link ConcurrentMap}. Queries accept null and find nothing; updates refuse it. */
@SuppressWarnings("unchecked") // a query's key is only hashed and compared
final class MapView<K, V> extends AbstractMap<K, V> implements ConcurrentMap<K, V> {
  private final Engine<K, V> engine;
  private final boolean valuesByIdentity;

  MapView(Engine<K, V> engine, boolean valuesByIdentity) {
    this.engine = engine;
    this.valuesByIdentity = valuesByIdentity;
  }

  static <K, V> Write<K, V> putting(K key, V value) {
    return Write.put(requireNonNull(key, "key"), requireNonNull(value, "value"));
  }

  @Override
  public int size() {
    return (int) Math.min(engine.heap().size(), Integer.MAX_VALUE);
  }

  @Override
  public @Nullable V get(@Nullable Object key) {
    return key == null ? null : engine.read((K) key);
  }

  @Override
  public boolean containsKey(@Nullable Object key) {
    return key != null && engine.peek((K) key) != null;
  }

  @Override
  public boolean containsValue(@Nullable Object value) {
    for (var entries = engine.iterator(); value != null && entries.hasNext(); ) {
      if (matches(value, entries.next().getValue())) {
        return true;
      }
    }
    return false;
  }

  boolean containsEntry(@Nullable Object key, @Nullable Object value) {
    return key != null && value != null && matches(value, engine.peek((K) key));
  }

  private boolean matches(Object value, @Nullable V held) {
    return value == held || (!valuesByIdentity && held != null && value.equals(held));
  }

  @Override
  public @Nullable V put(K key, V value) {
    return engine.mutate(putting(key, value).takingValue()).previous();
  }

  @Override
  public void putAll(Map<? extends K, ? extends V> entries) {
    entries.forEach(
        (key, value) -> engine.put(requireNonNull(key, "key"), requireNonNull(value, "value")));
  }

  @Override
  public @Nullable V putIfAbsent(K key, V value) {
    return engine.mutate(putting(key, value).ifAbsent().orTouch()).previous();
  }

  @Override
  public @Nullable V replace(K key, V value) {
    return engine.mutate(putting(key, value).ifPresent()).previous();
  }

  @Override
  public boolean replace(K key, @Nullable V oldValue, V newValue) {
    return runIfHolding(putting(key, newValue).orTouch(), oldValue);
  }

  @Override
  public @Nullable V remove(@Nullable Object key) {
    return key == null
        ? null
        : engine.mutate(Write.<K, V>removal((K) key).takingValue()).previous();
  }

  @Override
  public boolean remove(@Nullable Object key, @Nullable Object value) {
    return key != null && runIfHolding(Write.removal((K) key), value);
  }

  private boolean runIfHolding(Write<K, V> write, @Nullable Object value) {
    return value != null
        && engine
            .mutate(valuesByIdentity ? write.ifSameAs(value) : write.ifEqualTo(value))
            .isChange();
  }

  @Override
  public void clear() {
    engine.backing().clear(Clearing.REPORTED);
  }

  @Override
  public @Nullable V computeIfAbsent(K key, Function<? super K, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    V value = engine.read(requireNonNull(key, "key"));
    return value != null ? value : run(key, (same, absent) -> function.apply(same), true);
  }

  @Override
  public @Nullable V computeIfPresent(
      K key, BiFunction<? super K, ? super V, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    return compute(key, (same, current) -> current == null ? null : function.apply(same, current));
  }

  @Override
  public @Nullable V compute(
      K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function) {
    return run(requireNonNull(key, "key"), requireNonNull(function, "function"), false);
  }

  @Override
  public @Nullable V merge(
      K key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
    requireNonNull(value, "value");
    requireNonNull(function, "function");
    return compute(
        key, (same, current) -> current == null ? value : function.apply(current, value));
  }

  private @Nullable V run(
      K key,
      BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function,
      boolean onlyIfAbsent) {
    engine.singleLoads().awaitRunning(key);
    return engine.mutate(new Computation<>(key, function, onlyIfAbsent, engine.heap())).result();
  }

  @Override
  public Set<K> keySet() {
    return new Views.Keys<>(this);
  }

  @Override
  public Collection<V> values() {
    return new Views.Values<>(this);
  }

  @Override
  public Set<Map.Entry<K, V>> entrySet() {
    return new Views.Entries<>(this);
  }

  Iterator<Map.Entry<K, V>> liveEntries() {
    return engine.iterator();
  }
}
