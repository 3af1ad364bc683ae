package dev.larder.jcache;

import dev.larder.internal.jcache.ManagerRegistry;
import dev.larder.internal.settings.Locations;
import dev.larder.internal.settings.Sources;
import java.lang.ref.WeakReference;
import java.net.URI;
import java.util.Properties;
import java.util.function.BiConsumer;
import javax.cache.CacheManager;
import javax.cache.configuration.OptionalFeature;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/**
 * The provider that {@link javax.cache.Caching#getCachingProvider()} finds.
 *
 * <p>A provider gives out one manager for each URI and class loader, until that manager is closed.
 * A URI that is a local resource names its settings file, and the default URI reads {@code
 * larder.properties} from the class path. For a manager that nothing else shares, as in a test,
 * make a provider of your own.
 */
public final class LarderCachingProvider implements CachingProvider {

  private final WeakReference<ClassLoader> defaultLoader;
  private final ManagerRegistry managers = new ManagerRegistry();

  /** Creates a provider whose default class loader is the calling thread's context loader. */
  public LarderCachingProvider() {
    defaultLoader = new WeakReference<>(Thread.currentThread().getContextClassLoader());
  }

  @Override
  public CacheManager getCacheManager(
      @Nullable URI uri, @Nullable ClassLoader classLoader, @Nullable Properties properties) {
    return managers.open(
        this,
        orDefault(uri),
        orDefault(classLoader),
        properties == null ? getDefaultProperties() : properties);
  }

  @Override
  public CacheManager getCacheManager(@Nullable URI uri, @Nullable ClassLoader classLoader) {
    return getCacheManager(uri, classLoader, null);
  }

  @Override
  public CacheManager getCacheManager() {
    return getCacheManager(null, null, null);
  }

  LarderCacheManager openOwn(
      URI uri,
      ClassLoader loader,
      URI file,
      Sources sources,
      BiConsumer<String, LarderConfiguration<?, ?>> completion) {
    return managers.open(this, uri, loader, file, sources, completion);
  }

  @Override
  public ClassLoader getDefaultClassLoader() {
    ClassLoader loader = defaultLoader.get();
    if (loader == null) {
      loader = LarderCachingProvider.class.getClassLoader();
    }
    return loader != null ? loader : ClassLoader.getSystemClassLoader();
  }

  @Override
  public URI getDefaultURI() {
    return Locations.DEFAULT_URI;
  }

  @Override
  public Properties getDefaultProperties() {
    return new Properties();
  }

  @Override
  public void close() {
    managers.close(null, null);
  }

  @Override
  public void close(@Nullable ClassLoader classLoader) {
    managers.close(null, orDefault(classLoader));
  }

  @Override
  public void close(@Nullable URI uri, @Nullable ClassLoader classLoader) {
    managers.close(orDefault(uri), orDefault(classLoader));
  }

  @Override
  public boolean isSupported(OptionalFeature feature) {
    return feature == OptionalFeature.STORE_BY_REFERENCE;
  }

  private URI orDefault(@Nullable URI uri) {
    return uri != null ? uri : Locations.DEFAULT_URI;
  }

  private ClassLoader orDefault(@Nullable ClassLoader loader) {
    return loader != null ? loader : getDefaultClassLoader();
  }
}
