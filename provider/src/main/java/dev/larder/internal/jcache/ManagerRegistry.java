package dev.larder.internal.jcache;

import dev.larder.internal.ehcache.EhcacheFile;
import dev.larder.internal.settings.Settings;
import dev.larder.internal.settings.Sources;
import dev.larder.jcache.LarderCacheManager;
import dev.larder.jcache.LarderConfiguration;
import java.net.URI;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiConsumer;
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
      Properties own = new Properties();
      properties.stringPropertyNames().forEach(key -> own.put(key, properties.getProperty(key)));
      own.putAll(properties);
      Settings settings = new Settings(uri, loader, own, EhcacheFile::translate);
      settings.checkTierSizes(loader);
      Manager manager =
          new Manager(provider, uri, loader, own, settings, (cache, given) -> {}, open::remove);
      open.add(manager);
      return manager;
    } finally {
      lock.unlock();
    }
  }

  /** Makes the first manager of a provider, from a framework's settings and a file. */
  public LarderCacheManager open(
      CachingProvider provider,
      URI uri,
      ClassLoader loader,
      URI file,
      Sources sources,
      BiConsumer<String, LarderConfiguration<?, ?>> completion) {
    Settings settings = new Settings(file, loader, sources, EhcacheFile::translate);
    settings.demandTiers(loader);
    settings.checkTierSizes(loader);
    Manager manager =
        new Manager(provider, uri, loader, new Properties(), settings, completion, open::remove);
    open.add(manager);
    return manager;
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
