package dev.larder.guice;

import com.google.inject.Guice;
import com.google.inject.Injector;
import dev.larder.jcache.LarderCachingProvider;
import java.util.ArrayList;
import java.util.List;
import javax.cache.CacheManager;
import org.junit.jupiter.api.AfterEach;

/** Gives each test an injector and a Larder manager of its own. */
abstract class Fixture {
  final CacheManager manager = new LarderCachingProvider().getCacheManager();
  final Injector injector = Guice.createInjector(new CacheAnnotationsModule(manager));

  @AfterEach
  void closeTheManager() {
    manager.close();
  }

  List<Object> valuesIn(String name) {
    List<Object> values = new ArrayList<>();
    manager.getCache(name).forEach(entry -> values.add(entry.getValue()));
    return values;
  }
}
