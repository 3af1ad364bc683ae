package dev.larder.internal.jcache;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.copy.Copying;
import dev.larder.internal.engine.Mutation;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorException;
import javax.cache.processor.MutableEntry;
import org.jspecify.annotations.Nullable;

/**
 * One run of an entry processor, and the entry that it sees. Nothing that the processor does
 * reaches the cache until it returns, and then only the net effect does.
 */
final class Invocation<K, V, T> extends Mutation<K, V> implements MutableEntry<K, V> {
  private final EntryProcessor<K, V, T> processor;
  private final @Nullable Object @Nullable [] arguments;
  private final Copying copying;
  private final Loading<K, V> loading;

  /** The value as the processor sees it. Until {@link #handedOut}, it is the stored instance. */
  private @Nullable V visible;

  private boolean handedOut;
  private boolean read;
  private boolean set;
  private boolean removed;
  private boolean mayLoad;

  /** What the loader gave, of which the processor sees only a copy. */
  private @Nullable V loadedValue;

  private @Nullable T result;

  Invocation(
      K key,
      EntryProcessor<K, V, T> processor,
      @Nullable Object @Nullable [] arguments,
      Copying copying,
      Loading<K, V> loading) {
    super(key);
    this.processor = processor;
    this.arguments = arguments;
    this.copying = copying;
    this.loading = loading;
    countAsLookup();
  }

  @Nullable T result() {
    return result;
  }

  @Override
  protected void decide(@Nullable V current) {
    visible = current;
    mayLoad = current == null;
    try {
      result = processor.process(this, arguments);
    } catch (EntryProcessorException failure) {
      throw failure;
    } catch (Exception failure) {
      throw new EntryProcessorException(failure);
    }
    if (set) {
      store(requireNonNull(visible));
    } else if (removed) {
      delete();
    } else if (loadedValue != null) {
      storeLoaded(loadedValue);
    } else if (read) {
      touch();
    }
  }

  @Override
  public K getKey() {
    return key();
  }

  @Override
  public boolean exists() {
    return visible != null;
  }

  @Override
  public @Nullable V getValue() {
    if (mayLoad) {
      loadedValue = loading.forProcessor(key());
      visible = loadedValue;
      mayLoad = false;
    }
    if (visible != null && !handedOut) {
      visible = copying.copy(visible);
      handedOut = true;
      read = true;
    }
    return visible;
  }

  @Override
  public void setValue(V value) {
    visible = requireNonNull(value, "value");
    handedOut = true;
    set = true;
    mayLoad = false;
  }

  /** Removing only what the processor has itself created leaves nothing to tell the writer. */
  @Override
  public void remove() {
    removed |= !set || previous() != null || loadedValue != null;
    set = false;
    visible = null;
    mayLoad = false;
  }

  @Override
  public <U> U unwrap(Class<U> type) {
    return Unwrapping.cast(this, type);
  }
}
