package dev.larder.internal.engine.tiering;

import dev.larder.internal.engine.mutation.Mutation;
import org.jspecify.annotations.Nullable;

/** A mutation that changes nothing, and gives way to any claim. */
final class Inspection<K, V> extends Mutation<K, V> {
  Inspection(K key) {
    super(key);
    loaded = true;
  }

  @Override
  protected void decide(@Nullable V current) {}

  @Override
  protected long patience() {
    return 0;
  }
}
