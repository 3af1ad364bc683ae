package dev.larder.internal.jcache;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.mutation.Mutation;
import dev.larder.internal.engine.mutation.SystemOfRecord;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.cache.Cache;
import javax.cache.integration.CacheWriter;
import javax.cache.integration.CacheWriterException;
import org.jspecify.annotations.Nullable;

/**
 * A {@link CacheWriter} in the engine's terms. The writer sees the caller's own instances, never
 * the stored copies.
 */
final class WriteThrough<K, V> implements SystemOfRecord<K, V> {
  private final CacheWriter<K, V> writer;

  @SuppressWarnings("unchecked") // a writer of supertypes can take any K and V
  WriteThrough(CacheWriter<? super K, ? super V> writer) {
    this.writer = (CacheWriter<K, V>) writer;
  }

  @Override
  public void write(K key, @Nullable V value) {
    try {
      if (value == null) {
        writer.delete(key);
      } else {
        writer.write(new CacheEntry<>(key, value));
      }
    } catch (Exception failure) {
      throw wrapped(failure);
    }
  }

  @Override
  public void writeAll(List<Mutation<K, V>> batch) {
    if (batch.get(0).value() == null) {
      this.<Object>call(batch, Mutation::key, writer::deleteAll);
    } else {
      this.<Cache.Entry<? extends K, ? extends V>>call(
          batch, put -> new CacheEntry<>(put.key(), requireNonNull(put.value())), writer::writeAll);
    }
  }

  /** What the writer leaves in the collection has failed, but only if the writer throws. */
  private <T> void call(
      List<Mutation<K, V>> batch, Function<Mutation<K, V>, T> toItem, Consumer<Set<T>> method) {
    Map<Mutation<K, V>, T> items = new LinkedHashMap<>();
    batch.forEach(mutation -> items.put(mutation, toItem.apply(mutation)));
    Set<T> left = new LinkedHashSet<>(items.values());
    try {
      method.accept(left);
    } catch (Exception failure) {
      throw wrapped(failure);
    } finally {
      batch.removeIf(mutation -> !left.contains(items.get(mutation)));
    }
  }

  private static CacheWriterException wrapped(Exception failure) {
    return failure instanceof CacheWriterException own ? own : new CacheWriterException(failure);
  }
}
