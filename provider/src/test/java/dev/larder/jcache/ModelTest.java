package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.Database;
import dev.larder.testing.Ear;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.expiry.ModifiedExpiryPolicy;
import javax.cache.integration.CacheWriterException;
import javax.cache.processor.MutableEntry;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs seeded random operations on a cache and on {@link Model}, and compares all that shows. */
class ModelTest {
  private static final int KEYS = 6;

  @RegisterExtension final Rig rig = new Rig();
  private final Model model = new Model();
  private final Database<Integer, Integer> database = new Database<>();
  private final Ear<Integer, Integer> ear = new Ear<>();
  private final ScriptedPolicy policy = new ScriptedPolicy();
  private LarderCache<Integer, Integer> cache;

  private record Step(String name, Supplier<?> actual, Supplier<?> expected) {}

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("model.seeds", 24));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theCacheDoesWhatTheModelDoes(int seed) {
    Random random = new Random(seed);
    boolean custom = seed % 3 == 0;
    model.writeThrough = seed % 2 == 0;
    model.creation = 5L;
    model.update = seed % 3 == 1 ? Long.valueOf(5) : null;
    model.access = seed % 3 == 2 ? Long.valueOf(5) : null;
    policy.creation = () -> duration(model.creation);
    policy.update = () -> duration(model.update);
    policy.access = () -> duration(model.access);
    ExpiryPolicy expiry =
        custom
            ? policy
            : seed % 3 == 1
                ? new ModifiedExpiryPolicy(Rig.seconds(5))
                : new AccessedExpiryPolicy(Rig.seconds(5));
    database.onWrite =
        key -> {
          if (key == model.broken) {
            throw new IllegalStateException();
          }
        };
    cache =
        rig.create(
            configuration ->
                database
                    .writeThrough(database.readThrough(configuration))
                    .setWriteThrough(model.writeThrough)
                    .setExpiryPolicyFactory(() -> expiry)
                    .addCacheEntryListenerConfiguration(
                        seed % 4 < 2 ? ear.synchronous() : ear.asynchronous()));

    for (int count = 0; count < 3_000; count++) {
      disturb(random, custom);
      Step step = step(random, count);
      String what = "step " + count + ": " + step.name();
      assertThat(outcome(step.actual())).as(what).isEqualTo(outcome(step.expected()));
      model.expire();
      rig.runTasks();
      // Most of the time, expired entries are left for the next operations to run into.
      if (random.nextInt(8) == 0) {
        compare(what);
      }
    }
  }

  private static javax.cache.expiry.Duration duration(Long seconds) {
    return seconds == null ? null : Rig.seconds(seconds);
  }

  /** Moves the clock, changes the database behind the cache's back, and changes the policy. */
  private void disturb(Random random, boolean custom) {
    if (random.nextInt(3) == 0) {
      rig.ticker.advanceSeconds(1);
      model.now++;
      model.expire();
    }
    if (random.nextInt(10) == 0) {
      int key = random.nextInt(KEYS);
      Integer row = random.nextBoolean() ? Integer.valueOf(-random.nextInt(100)) : null;
      Stream.of(model.rows, database.rows).forEach(rows -> rows.compute(key, (same, old) -> row));
    }
    model.broken = random.nextInt(3 * KEYS);
    if (custom) {
      Long[] lifetimes = {0L, 2L, 9L, null};
      model.creation = lifetimes[random.nextInt(3)];
      model.update = lifetimes[random.nextInt(4)];
      model.access = lifetimes[random.nextInt(4)];
    }
  }

  private Step step(Random random, int value) {
    int key = random.nextInt(KEYS);
    int guess = random.nextBoolean() ? Objects.requireNonNullElse(model.peek(key), 0) : -1;
    Set<Integer> keys = new TreeSet<>(List.of(key, random.nextInt(KEYS), random.nextInt(KEYS)));
    Map<Integer, Integer> batch = new TreeMap<>();
    keys.forEach(each -> batch.put(each, value));
    boolean flag = random.nextBoolean();
    StringBuilder letters = new StringBuilder();
    random.ints(1 + random.nextInt(4), 0, 4).forEach(index -> letters.append("egsr".charAt(index)));
    String steps = letters.toString();
    Step invoke =
        new Step(
            "invoke " + steps,
            () -> cache.invoke(key, (entry, none) -> process(entry, steps, value)),
            () -> model.invoke(key, steps, value));
    List<Step> all =
        List.of(
            invoke,
            invoke,
            invoke,
            new Step("get", () -> cache.get(key), () -> model.get(key)),
            new Step("containsKey", () -> cache.containsKey(key), () -> model.peek(key) != null),
            new Step("put", of(() -> cache.put(key, value)), of(() -> model.write(key, value))),
            new Step("remove", () -> cache.remove(key), () -> model.write(key, null) != null),
            new Step("getAndPut", () -> cache.getAndPut(key, value), counted(key, true, value)),
            new Step("getAndRemove", () -> cache.getAndRemove(key), counted(key, true, null)),
            new Step(
                "getAndReplace", () -> cache.getAndReplace(key, value), counted(key, false, value)),
            new Step(
                "putIfAbsent",
                () -> cache.putIfAbsent(key, value),
                () -> model.count(key) == null && model.write(key, value) == null),
            new Step(
                "replace",
                () -> cache.replace(key, guess, value),
                () -> model.writeIfEqual(key, guess, value)),
            new Step(
                "remove if",
                () -> cache.remove(key, guess),
                () -> model.writeIfEqual(key, guess, null)),
            new Step(
                "putAll", of(() -> cache.putAll(batch)), of(() -> batch.forEach(model::write))),
            new Step(
                "removeAll",
                of(() -> cache.removeAll(keys)),
                of(() -> keys.forEach(each -> model.write(each, null)))),
            new Step(
                "getAll",
                () -> cache.getAll(keys),
                () -> {
                  Map<Integer, Integer> found = new HashMap<>();
                  keys.forEach(each -> found.compute(each, (same, none) -> model.get(each)));
                  return found;
                }),
            new Step(
                "loadAll",
                of(() -> cache.loadAll(keys, flag, null)),
                of(
                    () ->
                        keys.stream()
                            .filter(k -> flag || model.peek(k) == null)
                            .forEach(model::load))));
    return all.get(random.nextInt(all.size()));
  }

  private Supplier<Integer> counted(int key, boolean evenIfAbsent, Integer value) {
    return () -> model.count(key) != null || evenIfAbsent ? model.write(key, value) : null;
  }

  private static Supplier<?> of(Runnable action) {
    return () -> {
      action.run();
      return null;
    };
  }

  private static Object outcome(Supplier<?> call) {
    try {
      return call.get();
    } catch (CacheWriterException e) {
      return e.getClass();
    }
  }

  private static List<Object> process(
      MutableEntry<Integer, Integer> entry, String steps, int value) {
    List<Object> seen = new ArrayList<>();
    for (int at = 0; at < steps.length(); at++) {
      char step = steps.charAt(at);
      switch (step) {
        case 's' -> entry.setValue(value);
        case 'r' -> entry.remove();
        default -> {}
      }
      seen.add(step == 'g' ? entry.getValue() : step == 'e' ? (Object) entry.exists() : null);
    }
    return seen;
  }

  private void compare(String what) {
    cache.cleanUp();
    rig.runTasks();
    LarderStatistics counted = cache.statistics();
    assertThat(byKey(ear.heard)).as(what).isEqualTo(byKey(model.events));
    assertThat(database.rows).as(what).isEqualTo(model.rows);
    assertThat(cache.size()).as(what).isEqualTo(model.entries.size());
    assertThat(
            List.of(
                counted.getCacheHits(),
                counted.getCacheMisses(),
                counted.getCachePuts(),
                counted.getCacheRemovals()))
        .as(what)
        .containsExactly(model.hits, model.misses, model.puts, model.removals);
    ear.heard.clear();
    model.events.clear();
  }

  private static Map<Character, List<String>> byKey(Collection<String> events) {
    return events.stream()
        .collect(Collectors.groupingBy(event -> event.charAt(event.indexOf('=') - 1)));
  }
}
