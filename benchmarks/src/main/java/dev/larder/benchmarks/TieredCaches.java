package dev.larder.benchmarks;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testredis.RedisProcess;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ConfigurationBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.config.units.MemoryUnit;
import org.ehcache.impl.config.persistence.DefaultPersistenceConfiguration;
import org.ehcache.jsr107.Eh107Configuration;
import org.ehcache.jsr107.EhcacheCachingProvider;
import org.redisson.config.Config;
import org.redisson.jcache.JCachingProvider;
import org.redisson.jcache.configuration.RedissonConfiguration;

/** Caches with a tier. Closing one also removes its files or its server. */
final class TieredCaches {
  private static final long DISK_GIGABYTES = 4;

  private TieredCaches() {}

  /** Returns a temporary disk tier behind a heap. Both keep the heap's values by reference. */
  static <V> Store<V> onDisk(Contender contender, Class<V> type, long heapEntries)
      throws IOException {
    // The system's temporary folder may be in memory.
    Path folder = Files.createTempDirectory(Files.createDirectories(Path.of("target")), "disk");
    Store<V> store =
        contender == Contender.EHCACHE
            ? new PacedEhcache<>(ehcacheOnDisk(folder, type, heapEntries), new AtomicLong())
            : larder(
                type,
                heapEntries,
                each -> each.setDiskDirectory(folder).setDiskSize(DISK_GIGABYTES << 30));
    return store.closing(() -> delete(folder));
  }

  private static <V> Store<V> ehcacheOnDisk(Path folder, Class<V> type, long heapEntries) {
    var provider = new EhcacheCachingProvider();
    var pools = ResourcePoolsBuilder.heap(heapEntries).disk(DISK_GIGABYTES, MemoryUnit.GB);
    var configuration =
        ConfigurationBuilder.newConfigurationBuilder()
            .withService(new DefaultPersistenceConfiguration(folder.toFile()))
            .withCache(
                "benchmark",
                CacheConfigurationBuilder.newCacheConfigurationBuilder(Long.class, type, pools))
            .build();
    return new Store.OfJCache<>(
        provider
            .getCacheManager(provider.getDefaultURI(), configuration)
            .getCache("benchmark", Long.class, type));
  }

  /** Returns a tier in direct memory behind a heap. Both keep the heap's values by reference. */
  static <V> Store<V> offHeap(
      Contender contender, Class<V> type, long heapEntries, long megabytes) {
    if (contender != Contender.EHCACHE) {
      return larder(type, heapEntries, each -> each.setOffHeapSize(megabytes << 20));
    }
    return ehcache(type, ResourcePoolsBuilder.heap(heapEntries).offheap(megabytes, MemoryUnit.MB));
  }

  /** Returns a cache of Ehcache whose pools need no service of their own. */
  static <V> Store<V> ehcache(Class<V> type, ResourcePoolsBuilder pools) {
    return new Store.OfJCache<>(
        new EhcacheCachingProvider()
            .getCacheManager()
            .createCache(
                "benchmark",
                Eh107Configuration.fromEhcacheCacheConfiguration(
                    CacheConfigurationBuilder.newCacheConfigurationBuilder(
                        Long.class, type, pools))));
  }

  private static void delete(Path folder) {
    try {
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns a cache in a Redis server of its own. Redisson's JCache has no heap part. */
  static <V> Store<V> inRedis(Contender contender, Class<V> type, long heapEntries) {
    RedisProcess server = new RedisProcess();
    Store<V> store =
        contender == Contender.REDISSON ? redisson(server) : node(server, type, heapEntries);
    return store.closing(server::close);
  }

  /** Returns one more of the Larder caches that share a server. */
  static <V> Store<V> node(RedisProcess server, Class<V> type, long heapEntries) {
    return larder(type, heapEntries, each -> each.setRedisUri(server.uri()));
  }

  private static <V> Store<V> redisson(RedisProcess server) {
    Config config = new Config();
    config.useSingleServer().setAddress(server.uri());
    return new Store.OfJCache<>(
        new JCachingProvider()
            .getCacheManager()
            .createCache("benchmark", RedissonConfiguration.<Long, V>fromConfig(config)));
  }

  private static <V> Store<V> larder(
      Class<V> type, long heapEntries, Consumer<LarderConfiguration<Long, V>> tier) {
    var configuration =
        new LarderConfiguration<Long, V>()
            .setTypes(Long.class, type)
            .setStoreByValue(false)
            .setMaximumSize(heapEntries);
    tier.accept(configuration);
    return new Store.OfJCache<>(
        new LarderCachingProvider().getCacheManager().createCache("benchmark", configuration));
  }
}
