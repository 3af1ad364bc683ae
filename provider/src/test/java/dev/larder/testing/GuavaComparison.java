package dev.larder.testing;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Ticker;
import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.cache.RemovalListener;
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
import java.util.function.Function;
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
 * docs/migrating-from-guava.md}, are marked where they are allowed for. Each of Larder's two
 * builders has a test that extends it.
 */
public abstract class GuavaComparison {
  private static final Logger GUAVA_LOG = Logger.getLogger("com.google.common.cache.LocalCache");
  private static final int KEYS = 24;

  @RegisterExtension protected final Logs logs = new Logs();

  /** The part of the API whose types differ between the two. */
  public abstract static class Side {
    public final List<String> removals = new ArrayList<>();
    private int loads;
    public ConcurrentMap<Integer, String> map;

    protected abstract Object call(String operation, List<Integer> keys, String value)
        throws Exception;

    /** Values differ in length, so in weight; some loads fail in each way. */
    public String load(int key) throws IOException {
      return switch (++loads % 13) {
        case 3 -> throw new IOException();
        case 7 -> throw new ArithmeticException();
        case 11 -> null;
        default -> key + "/" + loads + "-".repeat(loads % 5);
      };
    }

    public Map<Integer, String> loadAll(Iterable<? extends Integer> keys) throws IOException {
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

  public static int weigh(Integer key, String value) {
    return key == 0 ? 0 : key == 1 ? 10 * value.length() : value.length();
  }

  /** Returns Larder's side, with LRU and no background threads. */
  protected abstract Side larder(String spec, boolean bulk, FakeTicker time);

  /** Checks the engine of the side that was made last. */
  protected abstract void checkInvariants();

  /** Whether a refresh that {@code get(key, callable)} sets off uses the callable. */
  protected abstract boolean refreshesWithTheCallable();

  /** What a builder of Guava's types is given, besides {@link #weigh} if it asks for weights. */
  public record Parts(
      String spec,
      RemovalListener<Integer, String> listener,
      Ticker ticker,
      CacheLoader<Integer, String> loader) {}

  /** A side that has Guava's types, whoever builds it. */
  public static final class GuavaSide extends Side {
    private final LoadingCache<Integer, String> cache;

    public GuavaSide(
        String spec,
        boolean bulk,
        FakeTicker time,
        Function<Parts, LoadingCache<Integer, String>> builder) {
      Ticker ticker =
          new Ticker() {
            @Override
            public long read() {
              return time.read();
            }
          };
      CacheLoader<Integer, String> loader =
          new CacheLoader<>() {
            @Override
            public String load(Integer key) throws IOException {
              return GuavaSide.this.load(key);
            }

            @Override
            public Map<Integer, String> loadAll(Iterable<? extends Integer> keys) throws Exception {
              return bulk ? GuavaSide.this.loadAll(keys) : super.loadAll(keys);
            }
          };
      cache =
          builder.apply(new Parts(spec, r -> removals.add(r.getCause() + " " + r), ticker, loader));
      map = cache.asMap();
    }

    @Override
    protected Object call(String operation, List<Integer> keys, String value) throws Exception {
      return callByName(LoadingCache.class, cache, operation, keys, value);
    }
  }

  private static LoadingCache<Integer, String> guava(Parts parts) {
    var builder =
        CacheBuilder.from(parts.spec())
            .<Integer, String>removalListener(parts.listener())
            .ticker(parts.ticker());
    if (parts.spec().contains("Weight")) {
      builder.weigher(GuavaComparison::weigh);
    }
    return builder.build(parts.loader());
  }

  /** Going by name also shows that the two APIs have the same methods. */
  protected static Object callByName(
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

  protected static Stream<Arguments> configurations() {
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
  protected void larderWithLruDoesWhatGuavaDoes(String spec, boolean bulk, int seed)
      throws Exception {
    GUAVA_LOG.setLevel(Level.OFF);
    FakeTicker time = new FakeTicker();
    Side guava = new GuavaSide(spec, bulk, time, GuavaComparison::guava);
    Side larder = larder(spec, bulk, time);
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
      if (present
          && operation.equals("getWithLoader")
          && spec.contains("refresh")
          && !refreshesWithTheCallable()) {
        // Difference: Guava would refresh with the Callable, and the native API with its loader.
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
    checkInvariants();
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
