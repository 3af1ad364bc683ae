package dev.larder.guava;

import com.google.common.cache.RemovalCause;
import com.google.common.cache.RemovalListener;
import com.google.common.cache.RemovalNotification;

/** Gives Larder's notifications to a Guava listener. */
final class ListenerAdapter<K, V> implements dev.larder.RemovalListener<K, V> {
  private final RemovalListener<? super K, ? super V> listener;

  ListenerAdapter(RemovalListener<? super K, ? super V> listener) {
    this.listener = listener;
  }

  @Override
  public void onRemoval(dev.larder.RemovalNotification<K, V> removal) {
    RemovalCause cause =
        switch (removal.getCause()) {
          case EXPLICIT -> RemovalCause.EXPLICIT;
          case REPLACED -> RemovalCause.REPLACED;
          case COLLECTED -> RemovalCause.COLLECTED;
          case EXPIRED -> RemovalCause.EXPIRED;
          case SIZE -> RemovalCause.SIZE;
        };
    listener.onRemoval(RemovalNotification.create(removal.getKey(), removal.getValue(), cause));
  }
}
