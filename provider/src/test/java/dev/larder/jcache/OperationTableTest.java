package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.larder.testing.Database;
import dev.larder.testing.Ear;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Stream;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.processor.EntryProcessorException;
import javax.cache.processor.MutableEntry;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/**
 * Every operation against an absent, a present and an expired key, along each route through the
 * engine. The key is {@code k}, a present value is {@code old}, and the loader has {@code db}.
 */
class OperationTableTest {
  /**
   * The columns: operation, result, value afterwards, calls of loader and writer, events, calls of
   * the expiry policy, counters. An expired key must act as an absent one, after one EXPIRED event.
   */
  private static final String ABSENT =
      """
      get              | db     | db  | load k           | CREATED k=db      | C | miss load
      getAll           | {k=db} | db  | loadAll [k]      | CREATED k=db      | C | miss load
      getOrCompute     | new    | new |                  | CREATED k=new     | C | miss load
      containsKey      | false  |     |                  |                   |   |
      iterate          | {}     |     |                  |                   |   |
      iterate-remove   |        |     |                  |                   |   |
      loadAll          |        | db  | loadAll [k]      | CREATED k=db      | C | load
      loadAll-replace  |        | db  | loadAll [k]      | CREATED k=db      | C | load
      put              |        | new | write k=new      | CREATED k=new     | C | put
      put-lifetime     |        | new | write k=new      | CREATED k=new     |   | put
      putAll           |        | new | writeAll [k=new] | CREATED k=new     | C | put
      getAndPut        |        | new | write k=new      | CREATED k=new     | C | miss put
      putIfAbsent      | true   | new | write k=new      | CREATED k=new     | C | miss put
      replace          | false  |     |                  |                   |   | miss
      replace-match    | false  |     |                  |                   |   | miss
      replace-mismatch | false  |     |                  |                   |   | miss
      getAndReplace    |        |     |                  |                   |   | miss
      remove           | false  |     | delete k         |                   |   |
      remove-match     | false  |     |                  |                   |   | miss
      remove-mismatch  | false  |     |                  |                   |   | miss
      getAndRemove     |        |     | delete k         |                   |   | miss
      removeAll-keys   |        |     | deleteAll [k]    |                   |   |
      removeAll        |        |     |                  |                   |   |
      clear            |        |     |                  |                   |   |
      invoke:exists    | false  |     |                  |                   |   | miss
      invoke:get       | db     | db  | load k           | CREATED k=db      | C | miss load
      invoke:set       |        | new | write k=new      | CREATED k=new     | C | miss put
      invoke:remove    |        |     | delete k         |                   |   | miss
      invoke:get,get   | db     | db  | load k           | CREATED k=db      | C | miss load
      invoke:get,exists | true  | db  | load k           | CREATED k=db      | C | miss load
      invoke:get,set   |        | new | load k, write k=new | CREATED k=new  | C | miss put load
      invoke:get,remove |       |     | load k, delete k |                   |   | miss load
      invoke:set,get   | new    | new | write k=new      | CREATED k=new     | C | miss put
      invoke:set,remove |       |     |                  |                   |   | miss
      invoke:remove,get |       |     | delete k         |                   |   | miss
      invoke:remove,set |       | new | write k=new      | CREATED k=new     | C | miss put
      invoke:set,throw | EntryProcessorException | |     |                   |   | miss
      invokeAll        | [k]    | new | write k=new      | CREATED k=new     | C | miss put
      """;

  private static final String PRESENT =
      """
      get              | old     | old |                  |                   | A | hit
      getAll           | {k=old} | old |                  |                   | A | hit
      getOrCompute     | old     | old |                  |                   | A | hit
      containsKey      | true    | old |                  |                   |   |
      iterate          | {k=old} | old |                  |                   | A | hit
      iterate-remove   |         |     | delete k         | REMOVED k=old     | A | hit removal
      loadAll          |         | old |                  |                   |   |
      loadAll-replace  |         | db  | loadAll [k]      | UPDATED k=old>db  | U | load
      put              |         | new | write k=new      | UPDATED k=old>new | U | put
      put-lifetime     |         | new | write k=new      | UPDATED k=old>new |   | put
      putAll           |         | new | writeAll [k=new] | UPDATED k=old>new | U | put
      getAndPut        | old     | new | write k=new      | UPDATED k=old>new | U | hit put
      putIfAbsent      | false   | old |                  |                   |   | hit
      replace          | true    | new | write k=new      | UPDATED k=old>new | U | hit put
      replace-match    | true    | new | write k=new      | UPDATED k=old>new | U | hit put
      replace-mismatch | false   | old |                  |                   | A | hit
      getAndReplace    | old     | new | write k=new      | UPDATED k=old>new | U | hit put
      remove           | true    |     | delete k         | REMOVED k=old     |   | removal
      remove-match     | true    |     | delete k         | REMOVED k=old     |   | hit removal
      remove-mismatch  | false   | old |                  |                   | A | hit
      getAndRemove     | old     |     | delete k         | REMOVED k=old     |   | hit removal
      removeAll-keys   |         |     | deleteAll [k]    | REMOVED k=old     |   | removal
      removeAll        |         |     | deleteAll [k]    | REMOVED k=old     |   | removal
      clear            |         |     |                  |                   |   |
      invoke:exists    | true    | old |                  |                   |   | hit
      invoke:get       | old     | old |                  |                   | A | hit
      invoke:set       |         | new | write k=new      | UPDATED k=old>new | U | hit put
      invoke:remove    |         |     | delete k         | REMOVED k=old     |   | hit removal
      invoke:get,get   | old     | old |                  |                   | A | hit
      invoke:get,exists | true   | old |                  |                   | A | hit
      invoke:get,set   |         | new | write k=new      | UPDATED k=old>new | U | hit put
      invoke:get,remove |        |     | delete k         | REMOVED k=old     |   | hit removal
      invoke:set,get   | new     | new | write k=new      | UPDATED k=old>new | U | hit put
      invoke:set,remove |        |     | delete k         | REMOVED k=old     |   | hit removal
      invoke:remove,get |        |     | delete k         | REMOVED k=old     |   | hit removal
      invoke:remove,set |        | new | write k=new      | UPDATED k=old>new | U | hit put
      invoke:set,throw | EntryProcessorException | old |  |                   |   | hit
      invokeAll        | [k]     | new | write k=new      | UPDATED k=old>new | U | hit put
      """;

  private enum State {
    ABSENT,
    PRESENT,
    EXPIRED
  }

  /**
   * A writer or a custom policy makes an operation claim its key; a bare put skips the pipeline.
   */
  private enum Route {
    CLAIMED,
    ONE_STEP,
    BARE,
    /** With a lifetime and no listener, on an entry that has been updated before. */
    LATCHED
  }

  @TestFactory
  List<DynamicTest> everyOperationInEveryState() {
    List<DynamicTest> tests = new ArrayList<>();
    for (Route route : Route.values()) {
      for (State state : State.values()) {
        for (String line : (state == State.PRESENT ? PRESENT : ABSENT).lines().toList()) {
          List<String> row = Stream.of(line.split("\\|", -1)).map(String::strip).toList();
          String name = "%s on an entry that is %s, %s".formatted(row.get(0), state, route);
          tests.add(dynamicTest(name, () -> check(row, state, route)));
        }
      }
    }
    return tests;
  }

  private static void check(List<String> row, State state, Route route) {
    var database = new Database<String, String>();
    var ear = new Ear<String, String>();
    var policy = new ScriptedPolicy();
    try (Rig rig = new Rig()) {
      LarderCache<String, String> cache =
          rig.create(
              configuration -> {
                database.readThrough(configuration).setExecutor(Runnable::run);
                if (route == Route.CLAIMED) {
                  database.writeThrough(configuration).setExpiryPolicyFactory(() -> policy);
                } else if (route != Route.BARE) {
                  configuration.setExpiryPolicyFactory(
                      CreatedExpiryPolicy.factoryOf(Rig.seconds(10)));
                }
                if (route == Route.CLAIMED || route == Route.ONE_STEP) {
                  configuration.addCacheEntryListenerConfiguration(ear.synchronous());
                }
              });
      if (state == State.EXPIRED && route == Route.BARE) {
        cache.put("k", "old", Duration.ofSeconds(10));
      } else if (state != State.ABSENT) {
        cache.put("k", "old");
        if (route == Route.LATCHED) {
          cache.put("k", "old");
        }
      }
      rig.ticker.advanceSeconds(state == State.EXPIRED ? 10 : 9);
      database.rows.put("k", "db");
      Stream.of(database.calls, ear.heard, policy.calls).forEach(Queue::clear);
      cache.statistics().clear();

      Object result = perform(cache, row.get(0));

      List<String> actual = new ArrayList<>(row);
      actual.set(1, Objects.toString(result, ""));
      actual.set(3, String.join(", ", database.calls));
      actual.set(4, String.join(", ", ear.heard));
      actual.set(5, String.join(" ", policy.calls));
      actual.set(6, counters(cache.statistics()));
      actual.set(2, Rig.contents(cache).getOrDefault("k", ""));
      assertThat(actual).as("%s, %s", state, route).isEqualTo(expected(row, state, route));
    }
  }

  private static List<String> expected(List<String> row, State state, Route route) {
    List<String> expected = new ArrayList<>(row);
    if (state == State.EXPIRED && !row.get(0).equals("clear")) {
      expected.set(4, "EXPIRED k=old" + (row.get(4).isEmpty() ? "" : ", " + row.get(4)));
      expected.set(6, (row.get(6) + " expiration").strip());
    }
    if (route != Route.CLAIMED) {
      expected.set(3, row.get(3).replaceAll("(, )?(write|delete).*", ""));
      expected.set(5, "");
    }
    if (route == Route.BARE || route == Route.LATCHED) {
      expected.set(4, "");
    }
    return expected;
  }

  private static String counters(LarderStatistics statistics) {
    return ("hit ".repeat((int) statistics.getCacheHits())
            + "miss ".repeat((int) statistics.getCacheMisses())
            + "put ".repeat((int) statistics.getCachePuts())
            + "removal ".repeat((int) statistics.getCacheRemovals())
            + "load ".repeat((int) statistics.getCacheLoads())
            + "eviction ".repeat((int) statistics.getCacheEvictions())
            + "expiration ".repeat((int) statistics.getCacheExpirations()))
        .strip();
  }

  private static Object perform(LarderCache<String, String> cache, String operation) {
    if (operation.startsWith("invoke:")) {
      try {
        return cache.invoke("k", (entry, none) -> process(entry, operation.substring(7)));
      } catch (EntryProcessorException e) {
        return e.getClass().getSimpleName();
      }
    }
    return switch (operation) {
      case "get" -> cache.get("k");
      case "getAll" -> cache.getAll(Set.of("k"));
      case "getOrCompute" -> cache.getOrCompute("k", key -> "new");
      case "containsKey" -> cache.containsKey("k");
      case "iterate" -> Rig.contents(cache);
      case "getAndPut" -> cache.getAndPut("k", "new");
      case "putIfAbsent" -> cache.putIfAbsent("k", "new");
      case "replace" -> cache.replace("k", "new");
      case "replace-match" -> cache.replace("k", "old", "new");
      case "replace-mismatch" -> cache.replace("k", "other", "new");
      case "getAndReplace" -> cache.getAndReplace("k", "new");
      case "remove" -> cache.remove("k");
      case "remove-match" -> cache.remove("k", "old");
      case "remove-mismatch" -> cache.remove("k", "other");
      case "getAndRemove" -> cache.getAndRemove("k");
      case "invokeAll" ->
          cache.invokeAll(Set.of("k"), (entry, none) -> process(entry, "set,get")).keySet();
      default -> {
        performVoid(cache, operation);
        yield null;
      }
    };
  }

  private static void performVoid(LarderCache<String, String> cache, String operation) {
    switch (operation) {
      case "iterate-remove" -> {
        for (var entries = cache.iterator(); entries.hasNext(); entries.remove()) {
          entries.next();
        }
      }
      case "loadAll" -> cache.loadAll(Set.of("k"), false, null);
      case "loadAll-replace" -> cache.loadAll(Set.of("k"), true, null);
      case "put" -> cache.put("k", "new");
      case "put-lifetime" -> cache.put("k", "new", Duration.ofMinutes(1));
      case "putAll" -> cache.putAll(Map.of("k", "new"));
      case "removeAll-keys" -> cache.removeAll(Set.of("k"));
      case "removeAll" -> cache.removeAll();
      case "clear" -> cache.clear();
      default -> throw new AssertionError(operation);
    }
  }

  /** Runs the steps, and returns what the last one gave. */
  private static Object process(MutableEntry<String, String> entry, String steps) {
    Object result = null;
    for (String step : steps.split(",", -1)) {
      result = null;
      switch (step) {
        case "exists" -> result = entry.exists();
        case "get" -> result = entry.getValue();
        case "set" -> entry.setValue("new");
        case "remove" -> entry.remove();
        default -> throw new IllegalStateException(step);
      }
    }
    return result;
  }
}
