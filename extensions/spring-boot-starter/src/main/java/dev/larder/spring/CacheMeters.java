package dev.larder.spring;

import dev.larder.jcache.LarderCacheManager;
import dev.larder.micrometer.LarderManagerMetrics;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.cache.CacheManager;
import org.springframework.cache.jcache.JCacheCacheManager;

/** Gives every cache of a manager its meters, with the tags that Boot gives other caches'. */
final class CacheMeters implements MeterBinder, AutoCloseable {
  private final LarderCacheManager manager;
  private final ListableBeanFactory beans;
  private final List<LarderManagerMetrics> bound = new CopyOnWriteArrayList<>();

  CacheMeters(LarderCacheManager manager, ListableBeanFactory beans) {
    this.manager = manager;
    this.beans = beans;
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    String managerName = "larder";
    for (Map.Entry<String, CacheManager> bean :
        beans.getBeansOfType(CacheManager.class).entrySet()) {
      if (bean.getValue() instanceof JCacheCacheManager adapter
          && adapter.getCacheManager() == manager) {
        // Boot binds the caches of Spring's own adapter.
        return;
      } else if (bean.getValue() instanceof LarderSpringCacheManager own
          && own.getNativeCacheManager() == manager) {
        managerName = bean.getKey().replaceFirst("(?i)(?<=.)cacheManager$", "");
      }
    }
    var metrics =
        new LarderManagerMetrics(
            manager, Tags.of("cache.manager", managerName), cache -> Tags.of("name", cache));
    bound.add(metrics);
    metrics.bindTo(registry);
  }

  @Override
  public void close() {
    bound.forEach(LarderManagerMetrics::close);
  }
}
