package dev.larder;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.FakeTicker;
import dev.larder.testing.Logs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiFunction;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs the same random operations on Guava's cache and on Larder with LRU, and compares results,
 * notifications, statistics and contents. The few intended differences, each of which is in {@code
 * docs/migrating-from-guava.md}, are marked where they are allowed for.
 */
class GuavaDifferentialTest {
  private static final Logger GUAVA_LOG = Logger.getLogger("com.google.common.cache.LocalCache");
  private static final int KEYS = 24;

  @RegisterExtension final Logs logs = new Logs();

  /** The part of the API whose types differ between the two. */
  private abstract static class Side {
    final List<String> removals = new ArrayList<>();
    int loads;
    ConcurrentMap<Integer, String> map;

    abstract Object call(String operation, List<Integer> keys, String value) throws Exception;

    /** Values differ in length, so in weight; some loads fail in each way. */
    String load(int key) throws IOException {
      return switch (++loads % 13) {
        case 3 -> throw new IOException();
        case 7 -> throw new ArithmeticException();
        case 11 -> null;
        default -> key + "/" + loads + "-".repeat(loads % 5);
      };
    }

    Map<Integer, String> loadAll(Iterable<? extends Integer> keys) throws IOException {
      Map<Integer, String> values = new LinkedHashMap<>();
      values.put(loads % KEYS, "extra" + loads);
      for (int key : keys) {
        values.put(key, load(key));
      }
      if (loads % 9 == 0) {
        values.remove(keys.iterator().next());
      }
      return values;
    }
  }

  private static int weigh(Integer key, String value) {
    return key == 0 ? 0 : key == 1 ? 10 * value.length() : value.length();
  }

  private static Side guava(String spec, boolean bulk, FakeTicker time) {
    return new Side() {
      final com.google.common.cache.LoadingCache<Integer, String> cache;

      {
        Side side = this;
        var builder =
            com.google.common.cache.CacheBuilder.from(spec)
                .<Integer, String>removalListener(r -> removals.add(r.getCause() + " " + r))
                .ticker(
                    new com.google.common.base.Ticker() {
                      @Override
                      public long read() {
                        return time.read();
                      }
                    });
        if (spec.contains("Weight")) {
          builder.weigher(GuavaDifferentialTest::weigh);
        }
        cache =
            builder.build(
                new com.google.common.cache.CacheLoader<>() {
                  @Override
                  public String load(Integer key) throws IOException {
                    return side.load(key);
                  }

                  @Override
                  public Map<Integer, String> loadAll(Iterable<? extends Integer> keys)
                      throws Exception {
                    return bulk ? side.loadAll(keys) : super.loadAll(keys);
                  }
                });
        map = cache.asMap();
      }

      @Override
      Object call(String operation, List<Integer> keys, String value) throws Exception {
        return callByName(
            com.google.common.cache.LoadingCache.class, cache, operation, keys, value);
      }
    };
  }

  private static Side larder(String spec, boolean bulk, FakeTicker time, Setup tracker) {
    return new Side() {
      final LoadingCache<Integer, String> cache;

      {
        Side side = this;
        var builder =
            CacheBuilder.from(spec + ",evictionPolicy=lru")
                .<Integer, String>removalListener(r -> removals.add(r.getCause() + " " + r))
                .ticker(time)
                // Difference: by default, refreshes and idle expiry happen on other threads.
                .executor(Runnable::run)
                .withoutTimer();
        if (spec.contains("Weight")) {
          builder.weigher(GuavaDifferentialTest::weigh);
        }
        cache =
            builder.build(
                new CacheLoader<>() {
                  @Override
                  public String load(Integer key) throws IOException {
                    return side.load(key);
                  }

                  @Override
                  public Map<Integer, String> loadAll(Iterable<? extends Integer> keys)
                      throws Exception {
                    return bulk ? side.loadAll(keys) : CacheLoader.super.loadAll(keys);
                  }
                });
        map = tracker.track(cache).asMap();
      }

      @Override
      Object call(String operation, List<Integer> keys, String value) throws Exception {
        return callByName(LoadingCache.class, cache, operation, keys, value);
      }
    };
  }

  /** Going by name also shows that the two APIs have the same methods. */
  private static Object callByName(
      Class<?> api, Object cache, String operation, List<Integer> keys, String value)
      throws Exception {
    Callable<String> loader = () -> value;
    return switch (operation) {
      case "get", "getUnchecked", "getIfPresent", "refresh", "invalidate" ->
          api.getMethod(operation, Object.class).invoke(cache, keys.get(0));
      case "getAll", "getAllPresent", "invalidateAll" ->
          api.getMethod(operation, Iterable.class).invoke(cache, keys);
      case "getWithLoader" ->
          api.getMethod("get", Object.class, Callable.class).invoke(cache, keys.get(0), loader);
      case "put" ->
          api.getMethod(operation, Object.class, Object.class).invoke(cache, keys.get(0), value);
      default -> api.getMethod(operation).invoke(cache);
    };
  }

  private static final List<String> OPERATIONS =
      List.of(
          """
          get get get getUnchecked getIfPresent getIfPresent getWithLoader getAll getAllPresent \
          refresh put put put invalidate invalidateAll map.get map.containsKey map.put \
          map.putIfAbsent map.replace map.replaceMatch map.replaceMismatch map.remove \
          map.removeMatch map.removeMismatch map.compute map.computeIfAbsent map.computeIfPresent \
          map.merge"""
              .split(" ", -1));

  private static String perform(
      Side side, String operation, List<Integer> keys, String value, String current) {
    int key = keys.get(0);
    var map = side.map;

    BiFunction<Object, String, String> remap = (any, old) -> keys.get(1) % 4 == 0 ? null : value;
    try {
      return String.valueOf(
          switch (operation) {
            case "map.get" -> map.get(key);
            case "map.containsKey" -> map.containsKey(key);
            case "map.put" -> map.put(key, value);
            case "map.putIfAbsent" -> map.putIfAbsent(key, value);
            case "map.replace" -> map.replace(key, value);
            case "map.replaceMatch" -> map.replace(key, current, value);
            case "map.replaceMismatch" -> map.replace(key, "other", value);
            case "map.remove" -> map.remove(key);
            case "map.removeMatch" -> map.remove(key, current);
            case "map.removeMismatch" -> map.remove(key, "other");
            case "map.compute" -> map.compute(key, remap);
            case "map.computeIfAbsent" -> map.computeIfAbsent(key, any -> remap.apply(key, null));
            case "map.computeIfPresent" -> map.computeIfPresent(key, remap);
            case "map.merge" -> map.merge(key, value, remap);
            default -> side.call(operation, keys, value);
          });
    } catch (Exception reflective) {
      Throwable failure = requireNonNull(reflective.getCause());
      Throwable cause = failure.getCause();
      return failure.getClass().getSimpleName() + (cause == null ? "" : " of " + cause.getClass());
    }
  }

  static Stream<Arguments> configurations() {
    List<Arguments> all = new ArrayList<>();
    for (String bound : List.of("", ",maximumSize=8", ",maximumWeight=60")) {
      for (String expiry :
          List.of(
              "",
              ",expireAfterWrite=20s",
              ",expireAfterAccess=9s",
              ",expireAfterWrite=20s,expireAfterAccess=9s")) {
        for (String refresh : List.of("", ",refreshAfterWrite=6s")) {
          for (boolean bulk : List.of(true, false)) {
            String spec = "recordStats,concurrencyLevel=1" + bound + expiry + refresh;
            all.add(Arguments.of(spec, bulk, all.size()));
          }
        }
      }
    }
    return all.stream();
  }

  @ParameterizedTest
  @MethodSource("configurations")
  void larderWithLruDoesWhatGuavaDoes(String spec, boolean bulk, int seed) throws Exception {
    GUAVA_LOG.setLevel(Level.OFF);
    FakeTicker time = new FakeTicker();
    Setup tracker = Setup.all().get(0);
    Side guava = guava(spec, bulk, time);
    Side larder = larder(spec, bulk, time, tracker);
    Random random = new Random(seed + Long.getLong("seed", 0));

    for (int step = 0; step < 4_000; step++) {
      String operation = OPERATIONS.get(random.nextInt(OPERATIONS.size()));
      List<Integer> keys = random.ints(3, 0, KEYS).boxed().toList();
      // Difference: Guava reports a put of the very instance that is there. These are all new.
      String value = step + "+".repeat(random.nextInt(6));
      String current = new HashMap<>(guava.map).getOrDefault(keys.get(0), "none");
      boolean present = !current.equals("none");
      if (present && operation.equals("map.computeIfAbsent")) {
        // Difference: Guava treats this as a write. To Larder it is a read.
        operation = "map.get";
      }
      if (present && operation.equals("getWithLoader") && spec.contains("refresh")) {
        // Difference: Guava would refresh with the Callable, and Larder with the cache's loader.
        operation = "get";
      }
      String what = "step %d: %s %s".formatted(step, operation, keys);

      assertThat(perform(larder, operation, keys, value, current))
          .as(what)
          .isEqualTo(perform(guava, operation, keys, value, current));

      if (random.nextInt(4) == 0) {
        time.advanceSeconds(random.nextInt(4));
      }
      if (random.nextInt(500) == 0) {
        Stream.of(guava, larder).forEach(side -> side.map.clear());
      }
      // Difference: the two notice an expired entry at different moments.
      if (!spec.contains("expire") || random.nextInt(5) == 0) {
        assertThat(state(larder)).as(what).isEqualTo(state(guava));
      }
    }
    tracker.checkInvariants();
  }

  /** Notifications are compared in their order for each key. */
  private static List<Object> state(Side side) throws Exception {
    side.call("cleanUp", null, null);
    var removals =
        side.removals.stream()
            .collect(Collectors.groupingBy(r -> r.substring(r.indexOf(' '), r.indexOf('='))));
    side.removals.clear();
    List<String> counts =
        Pattern.compile("\\w+Count=\\d+")
            .matcher(side.call("stats", null, null).toString())
            .results()
            .map(count -> count.group())
            .toList();
    assertThat(counts).hasSize(5);
    return List.of(new TreeMap<>(side.map), side.call("size", null, null), removals, counts);
  }
}
