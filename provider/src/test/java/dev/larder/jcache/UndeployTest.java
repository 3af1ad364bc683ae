package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.CacheBuilder;
import dev.larder.testing.Jvm;
import dev.larder.testing.Task;
import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryExpiredListener;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Larder is deployed inside an application, as in a web container, and the application goes. */
class UndeployTest {
  /** Runs under the application's class loader, and starts each of Larder's threads. */
  public static final class Application implements Callable<String> {
    /** Its methods are written out, since JDK 17 keeps the last record whose own it generated. */
    record Value(int number) implements Serializable {
      @Override
      public boolean equals(Object other) {
        return other instanceof Value value && value.number == number;
      }

      @Override
      public int hashCode() {
        return number;
      }

      @Override
      public String toString() {
        return "value " + number;
      }
    }

    @Override
    public String call() throws Exception {
      CompletableFuture<String> expired = new CompletableFuture<>();
      CacheEntryExpiredListener<Value, Value> listener =
          events -> expired.complete(events.iterator().next().getValue().toString());
      try (CacheManager manager = new LarderCachingProvider().getCacheManager()) {
        var cache =
            LarderCache.of(
                manager.createCache(
                    "c",
                    new LarderConfiguration<Value, Value>()
                        .setCoarseClock(true)
                        .setStatisticsEnabled(true)
                        .addCacheEntryListenerConfiguration(
                            new MutableCacheEntryListenerConfiguration<>(
                                () -> listener, null, true, false))));
        cache.put(new Value(1), new Value(1), Duration.ofDays(1));
        cache.put(new Value(2), cache.get(new Value(1)), Duration.ofMillis(1));
        return expired.get(30, TimeUnit.SECONDS);
      }
    }
  }

  /** In a JVM of its own, where the application is the one to start the threads. */
  static final class Container {
    private Container() {}

    public static void main(String[] args) throws Exception {
      // As containers do: the JDK's own singletons hold on to whoever is the first to use them.
      ManagementFactory.getPlatformMBeanServer();
      Reference<ClassLoader> loader =
          deploy(System.getProperty("libraries"), Boolean.getBoolean("shared"));
      Task.eventually(
          "the threads' end",
          () ->
              Thread.getAllStackTraces().keySet().stream()
                  .noneMatch(t -> t.getName().startsWith("larder")));
      // The caches of JDK 17's serialization let go of a class only under memory pressure, and
      // then only when they next meet a new one.
      Class<?> unseen = long[].class;
      for (int round = 0; round < 100 && !loader.refersTo(null); round++) {
        exhaustTheHeap();
        unseen = unseen.arrayType();
        ObjectStreamClass.lookup(unseen);
      }
      System.out.print(loader.refersTo(null) ? "" : " leaked");
    }

    private static final List<ClassLoader> SHARED = new ArrayList<>();

    private static Reference<ClassLoader> deploy(String api, boolean shared) throws Exception {
      URL tests = Container.class.getProtectionDomain().getCodeSource().getLocation();
      URL larder = CacheBuilder.class.getProtectionDomain().getCodeSource().getLocation();
      URL[] libraries = {URI.create(api).toURL(), larder};
      var parent = new URLClassLoader(libraries, ClassLoader.getPlatformClassLoader());
      var loader = new URLClassLoader(new URL[] {tests}, parent);
      if (shared) {
        SHARED.add(parent);
      }
      Thread.currentThread().setContextClassLoader(loader);
      Object application =
          loader
              .loadClass("dev.larder.jcache.UndeployTest$Application")
              .getConstructor()
              .newInstance();
      System.out.print(((Callable<?>) application).call());
      Thread.currentThread().setContextClassLoader(null);
      return new WeakReference<>(SHARED.contains(parent) ? loader : parent);
    }

    private static void exhaustTheHeap() {
      try {
        System.out.print(new long[16 << 20].length);
      } catch (OutOfMemoryError expected) {
        // Every soft reference has been cleared.
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aClosedManagerFreesItsClassLoaderAndThreads(boolean larderIsShared) throws Exception {
    URL api = Cache.class.getProtectionDomain().getCodeSource().getLocation();

    assertThat(
            Jvm.run(Container.class, "-Xmx64m", "-Dlibraries=" + api, "-Dshared=" + larderIsShared))
        .isEqualTo("value 1");
  }
}
