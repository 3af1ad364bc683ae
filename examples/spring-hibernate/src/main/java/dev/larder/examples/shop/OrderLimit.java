package dev.larder.examples.shop;

import io.github.bucket4j.BucketConfiguration;
import io.github.bucket4j.distributed.proxy.ProxyManager;
import io.github.bucket4j.grid.jcache.Bucket4jJCache;
import java.time.Duration;
import javax.cache.Cache;
import javax.cache.CacheManager;
import org.springframework.stereotype.Component;

/** Allows each customer so many orders a day, with a Bucket4j bucket in a cache entry. */
@Component
public class OrderLimit {
  static final int ORDERS_A_DAY = 100;

  private static final BucketConfiguration DAILY =
      BucketConfiguration.builder()
          .addLimit(
              limit ->
                  limit.capacity(ORDERS_A_DAY).refillIntervally(ORDERS_A_DAY, Duration.ofDays(1)))
          .build();

  private final ProxyManager<String> buckets;

  OrderLimit(CacheManager manager) {
    Cache<String, byte[]> cache = manager.getCache("order-limits");
    buckets = Bucket4jJCache.entryProcessorBasedBuilder(cache).build();
  }

  public boolean tryOrder(String customer) {
    return buckets.getProxy(customer, () -> DAILY).tryConsume(1);
  }
}
