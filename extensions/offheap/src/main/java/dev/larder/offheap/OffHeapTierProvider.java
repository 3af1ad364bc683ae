package dev.larder.offheap;

import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.tier.Tier;
import dev.larder.internal.tier.TierKind;
import dev.larder.internal.tier.TierProvider;
import dev.larder.jcache.LarderConfiguration;
import java.util.concurrent.ThreadLocalRandom;
import javax.cache.CacheException;

/** Opens tiers in direct memory. It is public only for {@link java.util.ServiceLoader}. */
public final class OffHeapTierProvider implements TierProvider {
  private static final long SMALLEST = 16 << 10;

  @Override
  public TierKind kind() {
    return TierKind.OFF_HEAP;
  }

  @Override
  public void checkSize(long bytes) {
    if (bytes < SMALLEST) {
      throw new IllegalArgumentException(
          "an off-heap-size must be at least 16KB, not " + bytes + "B");
    }
    DirectMemory.JVM.check(bytes);
  }

  @Override
  public Tier open(
      String cache, LarderConfiguration<?, ?> configuration, Object manager, Tier.Owner owner) {
    long size = configuration.getOffHeapSize().orElseThrow();
    try {
      checkSize(size);
    } catch (IllegalArgumentException refused) {
      throw new CacheException(
          "Cannot open the off-heap tier of the cache '%s': %s"
              .formatted(cache, refused.getMessage()));
    }
    return new OffHeapTier(
        DirectMemory.JVM.open(size, new CacheLog(cache)),
        owner,
        ThreadLocalRandom.current().nextLong());
  }
}
