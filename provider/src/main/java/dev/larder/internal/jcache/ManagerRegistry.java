package dev.larder.internal.jcache;

import java.net.URI;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.ReentrantLock;
import javax.cache.CacheManager;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/** The open managers of one provider. Its lock is never held while a manager closes. */
public final class ManagerRegistry {
  private final ReentrantLock lock = new ReentrantLock();
  private final List<Manager> open = new CopyOnWriteArrayList<>();

  /** Returns the open manager for a URI and class loader, making it if there is none. */
  public CacheManager open(
      CachingProvider provider, URI uri, ClassLoader loader, Properties properties) {
    lock.lock();
    try {
      for (Manager manager : open) {
        if (!manager.isClosed() && manager.is(uri, loader)) {
          return manager;
        }
      }
      Manager manager = new Manager(provider, uri, loader, properties, open::remove);
      open.add(manager);
      return manager;
    } finally {
      lock.unlock();
    }
  }

  /** Closes the managers with a URI and class loader; null stands for any. */
  public void close(@Nullable URI uri, @Nullable ClassLoader loader) {
    for (Manager manager : open) {
      if (manager.is(uri, loader)) {
        manager.close();
      }
    }
  }
}
