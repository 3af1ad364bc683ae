package dev.larder.internal.jcache;

import dev.larder.internal.copy.Copying;
import dev.larder.internal.engine.Engine;
import dev.larder.internal.events.Dispatcher;
import dev.larder.internal.events.Subscription;
import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.threads.Gate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import javax.cache.Cache;
import javax.cache.configuration.CacheEntryListenerConfiguration;

/** A cache's listener registrations. Its lock is never held while a user's code runs. */
final class Listeners<K, V> {
  private final Engine<K, V> engine;
  private final Copying keyCopying;
  private final Copying copying;
  private final Executor executor;
  private final Resources resources;
  private final CacheLog log;

  // Guarded by this.
  private final Map<Subscription<K, V>, Resources.Lease> subscriptions = new LinkedHashMap<>();
  private boolean closed;

  Listeners(
      Engine<K, V> engine,
      Copying keyCopying,
      Copying copying,
      Executor executor,
      Resources resources,
      CacheLog log) {
    this.log = log;
    this.engine = engine;
    this.keyCopying = keyCopying;
    this.copying = copying;
    this.executor = executor;
    this.resources = resources;
  }

  void add(Cache<K, V> source, CacheEntryListenerConfiguration<K, V> configuration) {
    Resources.Lease lease = resources.new Lease();
    boolean added = false;
    try {
      var subscription = new Subscription<>(configuration, executor, log, lease::add);
      synchronized (this) {
        if (!closed) {
          subscriptions.put(subscription, lease);
          publish(source);
          added = true;
        }
      }
    } finally {
      if (!added) {
        lease.end();
      }
    }
  }

  /** An asynchronous listener still gets the events that are queued, and is closed after them. */
  void remove(Cache<K, V> source, CacheEntryListenerConfiguration<K, V> configuration) {
    for (Subscription<K, V> subscription : snapshot()) {
      if (configuration.equals(subscription.configuration())) {
        finish(source, subscription);
      }
    }
  }

  /** Removes every listener, and returns gates that open as each is closed. */
  List<Gate> close(Cache<K, V> source) {
    synchronized (this) {
      closed = true;
    }
    return snapshot().stream().map(subscription -> finish(source, subscription)).toList();
  }

  private Gate finish(Cache<K, V> source, Subscription<K, V> subscription) {
    Resources.Lease lease;
    synchronized (this) {
      lease = subscriptions.remove(subscription);
      publish(source);
    }
    return lease == null ? Gate.opened() : subscription.finish(lease::end);
  }

  private synchronized List<Subscription<K, V>> snapshot() {
    return List.copyOf(subscriptions.keySet());
  }

  private void publish(Cache<K, V> source) {
    engine
        .heap()
        .audience
        .setListener(
            subscriptions.isEmpty()
                ? null
                : new Dispatcher<>(source, keyCopying, copying, subscriptions.keySet()));
  }
}
