package dev.larder.examples;

import dev.larder.jcache.LarderConfiguration;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.Duration;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheLoaderException;
import javax.cache.management.CacheStatisticsMXBean;
import javax.cache.spi.CachingProvider;
import javax.management.JMX;
import javax.management.ObjectName;

/** Reads through a slow loader into a bounded cache, sees an entry expire, and asks JMX. */
public final class Quickstart {
  private Quickstart() {}

  public static void main(String[] args) throws Exception {
    run(System.out);
  }

  static void run(PrintStream out) throws Exception {
    CachingProvider provider = Caching.getCachingProvider();
    out.println("Provider: " + provider.getClass().getName());

    CompletableFuture<String> firstExpired = new CompletableFuture<>();
    CacheEntryExpiredListener<String, String> onExpiry =
        events -> events.forEach(event -> firstExpired.complete(event.getKey()));

    try (CacheManager manager = provider.getCacheManager()) {
      Cache<String, String> recipes =
          manager.createCache(
              "recipes",
              new LarderConfiguration<String, String>()
                  .setMaximumSize(2)
                  .setExpiryPolicyFactory(
                      CreatedExpiryPolicy.factoryOf(new Duration(TimeUnit.SECONDS, 2)))
                  .setCacheLoaderFactory(SlowLoader::new)
                  .setReadThrough(true)
                  .setStatisticsEnabled(true)
                  .addCacheEntryListenerConfiguration(
                      new MutableCacheEntryListenerConfiguration<>(
                          () -> onExpiry, null, false, true)));

      for (String dish : List.of("soup", "soup", "bread", "bread", "jam")) {
        long start = System.nanoTime();
        String recipe = recipes.get(dish);
        out.printf(
            "get(%s) = %s, in %d ms%n", dish, recipe, (System.nanoTime() - start) / 1_000_000);
      }

      out.println("Leaving the cache alone until an entry expires...");
      out.println("Expired: " + firstExpired.get(1, TimeUnit.MINUTES));

      var name =
          new ObjectName("javax.cache:type=CacheStatistics,CacheManager=larder,Cache=recipes");
      var statistics =
          JMX.newMXBeanProxy(
              ManagementFactory.getPlatformMBeanServer(), name, CacheStatisticsMXBean.class);
      out.printf(
          "From JMX: hits=%d, misses=%d, evictions=%d%n",
          statistics.getCacheHits(), statistics.getCacheMisses(), statistics.getCacheEvictions());
    }
  }

  /** Stands in for a database. */
  private static final class SlowLoader implements CacheLoader<String, String> {
    @Override
    public String load(String dish) {
      try {
        Thread.sleep(100);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new CacheLoaderException(e);
      }
      return "how to make " + dish;
    }

    @Override
    public Map<String, String> loadAll(Iterable<? extends String> dishes) {
      Map<String, String> recipes = new HashMap<>();
      dishes.forEach(dish -> recipes.put(dish, load(dish)));
      return recipes;
    }
  }
}
