package dev.larder.internal.events;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.copy.Copying;
import dev.larder.internal.engine.notices.Change;
import dev.larder.internal.engine.notices.ChangeListener;
import dev.larder.internal.threads.Failures;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import javax.cache.Cache;
import javax.cache.event.CacheEntryListenerException;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/** Sends each change to a fixed set of listeners. Registering a listener makes a new dispatcher. */
public final class Dispatcher<K, V> implements ChangeListener<K, V> {
  private final Cache<K, V> source;
  private final Copying keyCopying;
  private final Copying copying;
  private final List<Subscription<K, V>> subscriptions;
  private final Set<Change> wanted = EnumSet.noneOf(Change.class);

  public Dispatcher(
      Cache<K, V> source,
      Copying keyCopying,
      Copying copying,
      Collection<Subscription<K, V>> subscriptions) {
    this.source = source;
    this.keyCopying = keyCopying;
    this.copying = copying;
    this.subscriptions = List.copyOf(subscriptions);
    for (Change change : Change.values()) {
      EventType type = eventType(change);
      if (type != null && subscriptions.stream().anyMatch(each -> each.wants(type))) {
        wanted.add(change);
      }
    }
  }

  private static @Nullable EventType eventType(Change change) {
    return switch (change) {
      case CREATED -> EventType.CREATED;
      case REPLACED -> EventType.UPDATED;
      case REMOVED -> EventType.REMOVED;
      case EXPIRED -> EventType.EXPIRED;
      case EVICTED, COLLECTED, LAPSED -> null;
    };
  }

  @Override
  public boolean wants(Change change) {
    return wanted.contains(change);
  }

  @Override
  public boolean holdsCallers() {
    return true;
  }

  /** Every listener is called, whichever of them fail. */
  @Override
  public void onChange(Change change, @Nullable K key, @Nullable V oldValue, @Nullable V newValue) {
    EventType type = requireNonNull(eventType(change));
    Throwable failure = null;
    for (Subscription<K, V> subscription : subscriptions) {
      if (subscription.wants(type)) {
        V shown = subscription.wantsOldValue ? oldValue : null;
        try {
          subscription.publish(
              new Event<>(source, type, keyCopying, copying, requireNonNull(key), shown, newValue));
        } catch (CacheEntryListenerException | Error thrown) {
          failure = Failures.first(failure, thrown);
        } catch (Exception thrown) {
          failure = Failures.first(failure, new CacheEntryListenerException(thrown));
        }
      }
    }
    Failures.rethrow(failure);
  }
}
