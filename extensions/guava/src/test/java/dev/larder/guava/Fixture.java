package dev.larder.guava;

import com.google.common.base.Ticker;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.CacheStats;
import com.google.common.cache.RemovalListener;
import dev.larder.testing.FakeTicker;
import dev.larder.testing.Logs;
import dev.larder.testing.Task;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A clock, a listener and some loaders, all of Guava's types. */
abstract class Fixture {
  @RegisterExtension final Logs logs = new Logs();

  final FakeTicker time = new FakeTicker();
  final Ticker ticker =
      new Ticker() {
        @Override
        public long read() {
          return time.read();
        }
      };

  final List<String> heard = new CopyOnWriteArrayList<>();
  final RemovalListener<Object, Object> listener =
      removal -> heard.add(removal.getCause() + " " + removal);

  static <K, V> CacheLoader<K, V> loader(dev.larder.CacheLoader<K, V> function) {
    return new CacheLoader<>() {
      @Override
      public V load(K key) throws Exception {
        return function.load(key);
      }
    };
  }

  static CacheLoader<String, String> bulkLoader(
      dev.larder.CacheLoader<Iterable<? extends String>, Map<String, String>> function) {
    return new CacheLoader<>() {
      @Override
      public String load(String key) {
        throw new AssertionError("loaded alone: " + key);
      }

      @Override
      public Map<String, String> loadAll(Iterable<? extends String> keys) throws Exception {
        return function.load(keys);
      }
    };
  }

  /** Returns the hits, misses, successful loads, failed loads and evictions. */
  static List<Integer> counts(Cache<?, ?> cache) {
    CacheStats stats = cache.stats();
    return List.of(
        (int) stats.hitCount(),
        (int) stats.missCount(),
        (int) stats.loadSuccessCount(),
        (int) stats.loadExceptionCount(),
        (int) stats.evictionCount());
  }

  /** Starts a call, and returns once it is waiting for another thread's load. */
  static <T> Task<T> waiting(Callable<T> call) {
    Task<T> task = Task.call(call);
    Task.eventually("a wait", () -> task.thread.getState() == Thread.State.WAITING);
    return task;
  }
}
