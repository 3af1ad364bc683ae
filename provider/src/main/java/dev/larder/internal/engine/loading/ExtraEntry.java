package dev.larder.internal.engine.loading;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.WriteWatchers;
import dev.larder.internal.engine.mutation.Mutation;
import org.jspecify.annotations.Nullable;

/** Stores an entry that a bulk load brought unasked, unless its key has been written meanwhile. */
final class ExtraEntry<K, V> extends Mutation<K, V> {
  private final WriteWatchers.Watch watch;

  ExtraEntry(K key, V value, WriteWatchers.Watch watch) {
    super(key);
    this.value = value;
    this.watch = watch;
    loaded = true;
  }

  @Override
  protected boolean isPlain() {
    return true;
  }

  @Override
  protected boolean yieldsToLoads() {
    return true;
  }

  @Override
  protected long patience() {
    return 0;
  }

  @Override
  protected void decide(@Nullable V current) {
    if (!watch.sawWriteOf(hash)) {
      store(requireNonNull(value));
    }
  }
}
