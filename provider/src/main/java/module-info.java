/** Larder, a JSR-107 (JCache) provider. */
@SuppressWarnings("module")
module dev.larder {
  requires transitive cache.api;
  requires java.management;
  requires jdk.unsupported;
  requires static jdk.jfr;
  requires static org.jspecify;

  exports dev.larder;
  exports dev.larder.jcache;

  provides javax.cache.spi.CachingProvider with
      dev.larder.jcache.LarderCachingProvider;
}
