package dev.larder;

import static java.util.Objects.requireNonNull;

import java.util.AbstractMap;
import org.jspecify.annotations.Nullable;

/** An entry that has left a cache. Its key or value is null only if it was garbage collected. */
public final class RemovalNotification<K, V>
    extends AbstractMap.SimpleImmutableEntry<@Nullable K, @Nullable V> {
  private static final long serialVersionUID = 1;

  private final RemovalCause cause;

  private RemovalNotification(@Nullable K key, @Nullable V value, RemovalCause cause) {
    super(key, value);
    this.cause = requireNonNull(cause, "cause");
  }

  /** Creates a notification, as for testing a listener. */
  public static <K, V> RemovalNotification<K, V> create(
      @Nullable K key, @Nullable V value, RemovalCause cause) {
    return new RemovalNotification<>(key, value, cause);
  }

  /** Returns why the entry left. */
  public RemovalCause getCause() {
    return cause;
  }

  /** Returns whether the cache dropped the entry of its own accord. */
  public boolean wasEvicted() {
    return cause != RemovalCause.EXPLICIT && cause != RemovalCause.REPLACED;
  }
}
