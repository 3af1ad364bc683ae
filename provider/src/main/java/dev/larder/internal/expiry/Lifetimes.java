package dev.larder.internal.expiry;

import dev.larder.internal.node.FullNode;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.TimedNode;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** How long an entry lives after each kind of use, in nanoseconds from that moment. */
public interface Lifetimes<K, V> {
  /** Leaves the deadline where it is. */
  long KEEP = -1;

  /** Never expires. */
  long FOREVER = Long.MAX_VALUE;

  long onCreate(K key, V value);

  long onUpdate(K key, V value);

  long onRead(K key, V value);

  /** Reads do not move a lifetime that came with the value. */
  default long onRead(Node entry, K key, V value) {
    return entry.hasOwnLifetime() ? KEEP : onRead(key, value);
  }

  /** Returns the lifetime of a value that takes the place of an entry, or for null of none. */
  default long onWrite(@Nullable Node entry, K key, V value) {
    return entry == null || entry.hasOwnLifetime() ? onCreate(key, value) : onUpdate(key, value);
  }

  /** Returns the lifetime of a value that was put with one of its own. */
  default long given(long lifetime) {
    return lifetime;
  }

  /** Whether a write gives some time to live, and the same whether or not the key was present. */
  default boolean updatesLikeCreations() {
    return false;
  }

  /** Whether no write gets a lifetime of zero, as far as that is known beforehand. */
  default boolean outlastsWrites() {
    return false;
  }

  /** Whether the methods above run a user's code, and so must not be called under a lock. */
  default boolean isCustom() {
    return true;
  }

  /** Whether no entry ever gets a deadline from this. */
  default boolean isEternal() {
    return false;
  }

  /** Whether {@link #onRead} can return anything but {@link #KEEP}. */
  default boolean movesOnRead() {
    return true;
  }

  /** The age since its last write beyond which no read can carry an entry. */
  default long limitAfterWrite() {
    return FOREVER;
  }

  /** As {@link #limitAfterWrite()}, for one entry. */
  default long limitAfterWrite(FullNode entry) {
    return limitAfterWrite();
  }

  /** Returns the deadline that a read gives a node, within {@link #limitAfterWrite}. */
  default long afterRead(TimedNode node, long now, long lifetime) {
    long deadline = deadline(now, lifetime);
    return node instanceof FullNode full
        ? Math.min(deadline, deadline(full.writtenAtVolatile(), limitAfterWrite(full)))
        : deadline;
  }

  /** Returns {@code now + lifetime}, saturating at {@link TimedNode#NEVER}. */
  static long deadline(long now, long lifetime) {
    long sum = now + lifetime;
    return lifetime == FOREVER || sum < now ? TimedNode.NEVER : sum;
  }

  /** Converts a duration that is not negative; one of 292 years or more is {@link #FOREVER}. */
  static long nanos(Duration duration) {
    return TimeUnit.NANOSECONDS.convert(duration);
  }
}
