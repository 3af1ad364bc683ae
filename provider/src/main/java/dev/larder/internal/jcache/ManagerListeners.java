package dev.larder.internal.jcache;

import dev.larder.internal.threads.CacheLog;
import dev.larder.jcache.CacheManagerListener;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Consumer;

/** The listeners of one manager. One that fails stops neither the change nor the others. */
final class ManagerListeners {
  final Set<CacheManagerListener> all = new CopyOnWriteArraySet<>();

  void tell(String cache, Consumer<CacheManagerListener> event) {
    for (CacheManagerListener listener : all) {
      try {
        event.accept(listener);
      } catch (RuntimeException | LinkageError failure) {
        new CacheLog(cache).warn("A listener of its manager failed", failure);
      }
    }
  }
}
