package dev.larder.internal.engine.notices;

import org.jspecify.annotations.Nullable;

/** Hears of changes after their commit, in order for each key, with no lock or claim held. */
public interface ChangeListener<K, V> {
  /** Asked under the segment lock. A change that is not wanted costs nothing more. */
  boolean wants(Change change);

  /**
   * Whether a caller must wait for as long as it takes to deliver its own changes itself, and for
   * an expiry to be heard before it loads or writes that key.
   */
  boolean holdsCallers();

  /**
   * Whether it hears that a value has expired only once that can no longer be served as stale. A
   * listener that closes values needs this.
   */
  default boolean waitsForStale() {
    return false;
  }

  /**
   * Receives the stored instances, not copies.
   *
   * @param key null only if it was collected
   * @param oldValue the value that left; null on creation, or if it was collected
   * @param newValue null unless the change is {@code CREATED} or {@code REPLACED}
   */
  void onChange(Change change, @Nullable K key, @Nullable V oldValue, @Nullable V newValue);
}
