package dev.larder.internal.tier;

import dev.larder.jcache.LarderConfiguration;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.stream.Stream;

/** Opens one kind of tier. An extension offers it as a service. */
public interface TierProvider {
  /** Returns {@code disk} or {@code redis}. */
  String kind();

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
  static Optional<TierProvider> find(String kind, ClassLoader loader) {
    return Stream.of(TierProvider.class.getClassLoader(), loader)
        .flatMap(each -> ServiceLoader.load(TierProvider.class, each).stream())
        .map(ServiceLoader.Provider::get)
        .filter(provider -> provider.kind().equals(kind))
        .findFirst();
  }
}
