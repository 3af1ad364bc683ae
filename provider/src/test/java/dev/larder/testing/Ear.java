package dev.larder.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.Closeable;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.event.CacheEntryRemovedListener;
import javax.cache.event.CacheEntryUpdatedListener;
import javax.cache.event.EventType;

/** A listener to every kind of event. */
public final class Ear<K, V>
    implements CacheEntryCreatedListener<K, V>,
        CacheEntryUpdatedListener<K, V>,
        CacheEntryRemovedListener<K, V>,
        CacheEntryExpiredListener<K, V>,
        Closeable {
  public final Queue<String> heard = new ConcurrentLinkedQueue<>();
  public final AtomicInteger closes = new AtomicInteger();

  /** Runs after an event has been noted. */
  public volatile Consumer<CacheEntryEvent<? extends K, ? extends V>> then = event -> {};

  public CacheEntryListenerConfiguration<K, V> synchronous() {
    return new MutableCacheEntryListenerConfiguration<>(() -> this, null, true, true);
  }

  public CacheEntryListenerConfiguration<K, V> asynchronous() {
    return new MutableCacheEntryListenerConfiguration<>(() -> this, null, true, false);
  }

  @Override
  public void onCreated(Iterable<CacheEntryEvent<? extends K, ? extends V>> events) {
    hear(EventType.CREATED, events);
  }

  @Override
  public void onUpdated(Iterable<CacheEntryEvent<? extends K, ? extends V>> events) {
    hear(EventType.UPDATED, events);
  }

  @Override
  public void onRemoved(Iterable<CacheEntryEvent<? extends K, ? extends V>> events) {
    hear(EventType.REMOVED, events);
  }

  @Override
  public void onExpired(Iterable<CacheEntryEvent<? extends K, ? extends V>> events) {
    hear(EventType.EXPIRED, events);
  }

  private void hear(EventType type, Iterable<CacheEntryEvent<? extends K, ? extends V>> events) {
    for (var event : events) {
      assertThat(event.getEventType()).isEqualTo(type);
      String from = type == EventType.UPDATED ? event.getOldValue() + ">" : "";
      heard.add(type + " " + event.getKey() + "=" + from + event.getValue());
      then.accept(event);
    }
  }

  @Override
  public void close() {
    closes.incrementAndGet();
  }
}
