package dev.larder.internal.tier;

import dev.larder.jcache.LarderConfiguration;
import java.util.Iterator;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import javax.cache.CacheException;

/** Opens one kind of tier. An extension offers it as a service. */
public interface TierProvider {
  TierKind kind();

  /** Throws {@link IllegalArgumentException} for an {@code off-heap-size} that it would refuse. */
  default void checkSize(long bytes) {}

  /**
   * Opens the tier of one cache.
   *
   * @param manager the same object for all caches that may share resources
   * @throws javax.cache.CacheException if it is refused
   */
  Tier open(
      String cache, LarderConfiguration<?, ?> configuration, Object manager, Tier.Owner owner);

  /**
   * Deletes what a cache that is not open has kept, and returns true; or returns false if the tier
   * has to be opened for that.
   */
  default boolean destroy(String cache, LarderConfiguration<?, ?> configuration) {
    return false;
  }

  /** Returns the provider of a kind, as the given loader or Larder's own finds it. */
  static Optional<TierProvider> find(TierKind kind, ClassLoader loader) {
    ServiceConfigurationError broken = null;
    for (ClassLoader each : new ClassLoader[] {TierProvider.class.getClassLoader(), loader}) {
      Iterator<TierProvider> providers = ServiceLoader.load(TierProvider.class, each).iterator();
      // One that lacks its libraries must not hide the others.
      for (int faults = 0; faults < 8; ) {
        try {
          if (!providers.hasNext()) {
            break;
          }
          TierProvider provider = providers.next();
          if (provider.kind() == kind) {
            return Optional.of(provider);
          }
        } catch (ServiceConfigurationError e) {
          broken = e;
          faults++;
        }
      }
    }
    if (broken != null && ("" + broken.getMessage()).contains("." + kind.id + ".")) {
      throw new CacheException(
          "larder-" + kind.id + " lacks a library that it needs: " + broken.getCause(), broken);
    }
    return Optional.empty();
  }
}
