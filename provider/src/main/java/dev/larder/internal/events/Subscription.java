package dev.larder.internal.events;

import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.threads.Gate;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryEventFilter;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.event.CacheEntryListener;
import javax.cache.event.CacheEntryRemovedListener;
import javax.cache.event.CacheEntryUpdatedListener;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/** One registered listener, with its filter and, if it is asynchronous, its queue. */
public final class Subscription<K, V> {
  private final CacheEntryListenerConfiguration<K, V> configuration;
  private final CacheEntryListener<? super K, ? super V> listener;
  private final @Nullable CacheEntryEventFilter<? super K, ? super V> filter;
  private final @Nullable EventQueue<Event<K, V>> queue;
  final boolean wantsOldValue;

  /**
   * Makes the listener and its filter.
   *
   * @param made told of each, so that it gets closed even if the other cannot be made
   */
  public Subscription(
      CacheEntryListenerConfiguration<K, V> configuration,
      Executor executor,
      CacheLog log,
      Consumer<Object> made) {
    this.configuration = configuration;
    var listenerFactory = configuration.getCacheEntryListenerFactory();
    var created = listenerFactory == null ? null : listenerFactory.create();
    if (created == null) {
      throw new IllegalArgumentException("The listener configuration gives no listener");
    }
    listener = created;
    made.accept(listener);
    var filterFactory = configuration.getCacheEntryEventFilterFactory();
    filter = filterFactory == null ? null : filterFactory.create();
    if (filter != null) {
      made.accept(filter);
    }
    wantsOldValue = configuration.isOldValueRequired();
    queue = configuration.isSynchronous() ? null : new EventQueue<>(executor, this::call, log);
  }

  public CacheEntryListenerConfiguration<K, V> configuration() {
    return configuration;
  }

  boolean wants(EventType type) {
    return switch (type) {
      case CREATED -> listener instanceof CacheEntryCreatedListener;
      case UPDATED -> listener instanceof CacheEntryUpdatedListener;
      case REMOVED -> listener instanceof CacheEntryRemovedListener;
      case EXPIRED -> listener instanceof CacheEntryExpiredListener;
    };
  }

  void publish(Event<K, V> event) {
    if (queue != null) {
      queue.add(event);
    } else {
      call(event);
    }
  }

  @SuppressWarnings("unchecked") // a listener of supertypes can take any event of K and V
  private void call(Event<K, V> event) {
    if (filter != null && !filter.evaluate(event)) {
      return;
    }
    List<CacheEntryEvent<? extends K, ? extends V>> events = List.of(event);
    switch (event.getEventType()) {
      case CREATED -> ((CacheEntryCreatedListener<K, V>) listener).onCreated(events);
      case UPDATED -> ((CacheEntryUpdatedListener<K, V>) listener).onUpdated(events);
      case REMOVED -> ((CacheEntryRemovedListener<K, V>) listener).onRemoved(events);
      case EXPIRED -> ((CacheEntryExpiredListener<K, V>) listener).onExpired(events);
    }
  }

  /** Runs an action once the queued events are delivered, and returns a gate that opens then. */
  public Gate finish(Runnable then) {
    if (queue != null) {
      return queue.finish(then);
    }
    then.run();
    return Gate.opened();
  }
}
