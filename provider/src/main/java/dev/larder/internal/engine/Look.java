package dev.larder.internal.engine;

import org.jspecify.annotations.Nullable;

/** A mutation that changes nothing, and gives way to any claim. */
final class Look<K, V> extends Mutation<K, V> {
  Look(K key) {
    super(key);
    loaded = true;
  }

  @Override
  protected void decide(@Nullable V current) {}

  @Override
  long patience() {
    return 0;
  }
}
