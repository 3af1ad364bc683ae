package dev.larder.internal.facade;

import dev.larder.RemovalCause;
import dev.larder.RemovalListener;
import dev.larder.RemovalNotification;
import dev.larder.internal.engine.notices.Change;
import dev.larder.internal.engine.notices.ChangeListener;
import dev.larder.internal.threads.CacheLog;
import org.jspecify.annotations.Nullable;

/** Tells a {@link RemovalListener} of each instance that leaves the cache, and of no other. */
final class RemovalRelay<K, V> implements ChangeListener<K, V> {
  private final RemovalListener<K, V> listener;
  private final CacheLog log;

  @SuppressWarnings("unchecked") // a notification is immutable, so one of subtypes will do
  RemovalRelay(RemovalListener<? super K, ? super V> listener, CacheLog log) {
    this.log = log;
    this.listener = (RemovalListener<K, V>) listener;
  }

  @Override
  public boolean wants(Change change) {
    return change != Change.CREATED;
  }

  /** A caller may hold a lock of its own that the listener, on another thread, is waiting for. */
  @Override
  public boolean holdsCallers() {
    return false;
  }

  @Override
  public boolean waitsForStale() {
    return true;
  }

  @Override
  public void onChange(Change change, @Nullable K key, @Nullable V oldValue, @Nullable V newValue) {
    if (change == Change.REPLACED && oldValue == newValue) {
      return;
    }
    try {
      listener.onRemoval(RemovalNotification.create(key, oldValue, causeOf(change)));
    } catch (Throwable failure) {
      log.warn("A removal listener failed", failure);
    }
  }

  private static RemovalCause causeOf(Change change) {
    return switch (change) {
      case REMOVED -> RemovalCause.EXPLICIT;
      case REPLACED -> RemovalCause.REPLACED;
      case COLLECTED -> RemovalCause.COLLECTED;
      case EXPIRED, LAPSED -> RemovalCause.EXPIRED;
      case EVICTED -> RemovalCause.SIZE;
      case CREATED -> throw new IllegalArgumentException("A creation is no removal");
    };
  }
}
