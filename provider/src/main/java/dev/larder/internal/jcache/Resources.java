package dev.larder.internal.jcache;

import dev.larder.internal.threads.CacheLog;
import java.io.Closeable;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import javax.cache.configuration.Factory;
import org.jspecify.annotations.Nullable;

/**
 * The objects that a cache has made from its factories and must close. One object may serve in
 * several roles; it is closed once, when the last of them ends.
 */
final class Resources {
  private final IdentityHashMap<Closeable, Integer> roles = new IdentityHashMap<>(1);
  private final CacheLog log;

  Resources(CacheLog log) {
    this.log = log;
  }

  /** A set of roles that end together. */
  final class Lease {
    private final List<Closeable> held = new ArrayList<>();

    void add(@Nullable Object resource) {
      if (resource instanceof Closeable closeable) {
        synchronized (roles) {
          held.add(closeable);
          roles.merge(closeable, 1, Integer::sum);
        }
      }
    }

    <T> @Nullable T create(@Nullable Factory<T> factory) {
      T resource = factory == null ? null : factory.create();
      add(resource);
      return resource;
    }

    /** A failure to close is logged, and stops nothing. */
    void end() {
      List<Closeable> unused = new ArrayList<>();
      synchronized (roles) {
        for (Closeable resource : held) {
          if (roles.computeIfPresent(resource, (key, n) -> n == 1 ? null : n - 1) == null) {
            unused.add(resource);
          }
        }
        held.clear();
      }
      for (Closeable resource : unused) {
        try {
          resource.close();
        } catch (Throwable failure) {
          log.warn("A " + resource.getClass().getName() + " failed to close", failure);
        }
      }
    }
  }
}
