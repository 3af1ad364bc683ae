package dev.larder.guice;

import com.google.inject.Guice;
import com.google.inject.Injector;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;

/** The code of docs/annotations.md. */
public final class ManualExample {
  private ManualExample() {}

  @CacheDefaults(cacheName = "titles")
  public static class Catalog {
    private final Map<Long, String> database = new ConcurrentHashMap<>();

    @CacheResult
    public String title(long id) {
      return database.get(id);
    }

    @CachePut
    public void rename(long id, @CacheValue String title) {
      database.put(id, title);
    }

    @CacheRemove
    public void delete(long id) {
      database.remove(id);
    }
  }

  public static void main(String[] args) {
    Injector injector = Guice.createInjector(new CacheAnnotationsModule());
    Catalog catalog = injector.getInstance(Catalog.class);

    catalog.rename(1, "Middlemarch");
    catalog.database.clear();
    System.out.println(catalog.title(1));
    catalog.delete(1);
    System.out.println(catalog.title(1));
  }
}
