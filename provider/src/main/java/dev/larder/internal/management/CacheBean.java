package dev.larder.internal.management;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCacheMXBean;

/** A cache as a {@link LarderCacheMXBean}. */
record CacheBean(LarderCache<?, ?> cache) implements LarderCacheMXBean {
  @Override
  public long getSize() {
    return cache.size();
  }

  @Override
  public long getWeight() {
    return cache.weight();
  }

  @Override
  public long getMemoryUsed() {
    return cache.memoryUsed();
  }

  @Override
  public long getOffHeapUsed() {
    return cache.statistics().getOffHeapUsed();
  }

  @Override
  public long getMaximum() {
    return cache.maximum();
  }

  @Override
  public void setMaximum(long maximum) {
    cache.resize(maximum);
  }

  @Override
  public long getEvictions() {
    return cache.statistics().getCacheEvictions();
  }

  @Override
  public long getExpirations() {
    return cache.statistics().getCacheExpirations();
  }

  @Override
  public long getLoads() {
    return cache.statistics().getCacheLoads();
  }

  @Override
  public long getLoadFailures() {
    return cache.statistics().getCacheLoadFailures();
  }

  @Override
  public float getAverageLoadTime() {
    return cache.statistics().getAverageLoadTime();
  }

  @Override
  public long getStaleHits() {
    return cache.statistics().getStaleHits();
  }

  @Override
  public long getAbsentHits() {
    return cache.statistics().getAbsentHits();
  }

  @Override
  public long getLoadTimeouts() {
    return cache.statistics().getLoadTimeouts();
  }

  @Override
  public long getRefreshes() {
    return cache.statistics().getRefreshes();
  }

  @Override
  public long getRefreshFailures() {
    return cache.statistics().getRefreshFailures();
  }

  @Override
  public void clear() {
    cache.clear();
  }

  @Override
  public String getTierState() {
    return cache.statistics().getTierState();
  }

  @Override
  public long getTierSize() {
    return cache.statistics().getTierSize();
  }

  @Override
  public long getHeapHits() {
    return Math.max(0, cache.statistics().getCacheHits() - getTierHits());
  }

  @Override
  public long getTierHits() {
    return cache.statistics().getTierHits();
  }

  @Override
  public void flush() {
    cache.flush();
  }
}
