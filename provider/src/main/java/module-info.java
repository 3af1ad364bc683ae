/** Larder, a JSR-107 (JCache) provider. */
@SuppressWarnings("module")
module dev.larder {
  requires transitive cache.api;
  requires java.management;
  requires java.xml;
  requires jdk.unsupported;
  requires static jdk.jfr;
  requires static jdk.management;
  requires static org.jspecify;

  exports dev.larder;
  exports dev.larder.jcache;
  exports dev.larder.internal.tier to
      dev.larder.disk,
      dev.larder.offheap,
      dev.larder.redis;
  exports dev.larder.internal.threads to
      dev.larder.disk,
      dev.larder.offheap,
      dev.larder.redis;

  uses dev.larder.internal.tier.TierProvider;

  provides javax.cache.spi.CachingProvider with
      dev.larder.jcache.LarderCachingProvider;
}
