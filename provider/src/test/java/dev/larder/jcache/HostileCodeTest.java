package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.testing.Database;
import dev.larder.testing.Ear;
import dev.larder.testing.Logs;
import dev.larder.testing.Task;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.integration.CompletionListener;
import javax.cache.integration.CompletionListenerFuture;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every kind of user's code, misbehaving in every way, under each operation that reaches it.
 * Afterwards the cache must still work, its counts must add up, and {@link Rig} must find no claim,
 * load or notice left.
 */
class HostileCodeTest {
  private enum Role {
    LOADER,
    WRITER,
    PROCESSOR,
    LISTENER,
    ASYNC_LISTENER,
    FILTER,
    COMPLETION_LISTENER,
    WEIGHER,
    EXPIRY_POLICY,
    COPIER,
    EXECUTOR,
    KEY_EQUALS
  }

  private enum Fault {
    EXCEPTION,
    ERROR,
    INTERRUPT,
    /** Stalls while another thread uses another key. */
    BLOCK,
    /** Stalls while another thread closes the cache. */
    CLOSE,
    USE_OTHER_KEY,
    USE_OWN_KEY,
    CLEAR
  }

  @RegisterExtension final Logs logs = new Logs();

  /** A cache with all the roles filled. One of them misbehaves once, at its n-th call. */
  private static final class Scene {
    final Rig rig = new Rig();
    final Database<Key, List<Integer>> database = new Database<>();
    final Ear<Key, List<Integer>> ear = new Ear<>();
    final Ear<Key, List<Integer>> asyncEar = new Ear<>();
    final Ear<Key, List<Integer>> witness = new Ear<>();
    final AtomicInteger countdown = new AtomicInteger(Integer.MAX_VALUE);
    final List<String> violations = new CopyOnWriteArrayList<>();
    final LarderCache<Key, List<Integer>> cache;
    final Role role;
    final Fault fault;

    final class Key {
      final int id;

      Key(int id) {
        this.id = id;
      }

      @Override
      public boolean equals(Object other) {
        reach(Role.KEY_EQUALS);
        return other instanceof Key key && key.id == id;
      }

      @Override
      public int hashCode() {
        return id;
      }

      @Override
      public String toString() {
        return "" + id;
      }
    }

    Scene(Role role, Fault fault) {
      this.role = role;
      this.fault = fault;
      ScriptedPolicy policy = new ScriptedPolicy();
      policy.creation = () -> reach(Role.EXPIRY_POLICY, Rig.seconds(10));
      policy.update = policy.creation;
      policy.access = policy.creation;
      database.onRead = key -> reach(Role.LOADER);
      database.onWrite = key -> reach(Role.WRITER);
      ear.then = event -> reach(Role.LISTENER);
      asyncEar.then = event -> reach(Role.ASYNC_LISTENER);
      cache =
          rig.create(
              configuration ->
                  database
                      .writeThrough(database.readThrough(configuration))
                      .setMaximumWeight(100, (key, value) -> reach(Role.WEIGHER, 1))
                      .setExpiryPolicyFactory(() -> policy)
                      .setRefreshAfterWrite(Duration.ofSeconds(2))
                      .setCopier(
                          o -> reach(Role.COPIER, o instanceof Key key ? new Key(key.id) : o))
                      .setExecutor(task -> rig.tasks.add(reach(Role.EXECUTOR, task))));
      cache.registerCacheEntryListener(
          new MutableCacheEntryListenerConfiguration<>(
              () -> ear, () -> event -> reach(Role.FILTER, true), true, true));
      cache.registerCacheEntryListener(asyncEar.asynchronous());
      cache.registerCacheEntryListener(witness.synchronous());
    }

    <T> T reach(Role reached, T result) {
      reach(reached);
      return result;
    }

    void reach(Role reached) {
      if (reached == role && countdown.decrementAndGet() == 0) {
        misbehave();
      }
    }

    void misbehave() {
      switch (fault) {
        case EXCEPTION -> throw new UnsupportedOperationException("hostile");
        case ERROR -> throw new LinkageError("hostile");
        case INTERRUPT -> {
          Thread.currentThread().interrupt();
          throw new UnsupportedOperationException("hostile", new InterruptedException());
        }
        case BLOCK -> {
          noteLocksHeld();
          Task.run(() -> cache.put(new Key(9), List.of(9))).join();
        }
        case CLOSE -> {
          // Closing may wait for this very call, so it is only given time to begin.
          closing = Task.run(cache::close);
          Task.eventually("the closing", cache::isClosed);
        }
        case USE_OTHER_KEY -> cache.put(new Key(9), List.of(9));
        case USE_OWN_KEY -> cache.put(new Key(1), List.of(7));
        case CLEAR -> cache.removeAll();
      }
    }

    Task<?> closing;

    private void noteLocksHeld() {
      @SuppressWarnings("deprecation") // threadId() is newer than Java 17
      long[] self = {Thread.currentThread().getId()};
      ThreadInfo info = ManagementFactory.getThreadMXBean().getThreadInfo(self, true, false)[0];
      Stream.of(info.getLockedMonitors()).forEach(monitor -> violations.add("holds " + monitor));
    }

    Map<String, Runnable> operations() {
      Set<Key> both = new LinkedHashSet<>(List.of(new Key(1), new Key(2)));
      Map<Key, List<Integer>> batch = Map.of(new Key(1), List.of(3), new Key(2), List.of(3));
      CompletionListener completion =
          new CompletionListenerFuture() {
            @Override
            public void onCompletion() {
              reach(Role.COMPLETION_LISTENER);
            }
          };
      Map<String, Runnable> all = new LinkedHashMap<>();
      all.put("get", () -> cache.get(new Key(1)));
      all.put("getAll", () -> cache.getAll(both));
      all.put("loadAll", () -> cache.loadAll(both, true, completion));
      all.put("put", () -> cache.put(new Key(1), List.of(3)));
      all.put("putAll", () -> cache.putAll(batch));
      all.put("remove", () -> cache.remove(new Key(1), List.of(1)));
      all.put("removeAll", cache::removeAll);
      all.put(
          "invoke",
          () ->
              cache.invoke(
                  new Key(1),
                  (entry, none) -> {
                    entry.setValue(reach(Role.PROCESSOR, entry.getValue()));
                    return null;
                  }));
      return all;
    }
  }

  static Stream<Arguments> rolesAndFaults() {
    // A key's equals is the one call that runs under a segment's lock, so it must not block.
    return Stream.of(Role.values())
        .flatMap(role -> Stream.of(Fault.values()).map(fault -> Arguments.of(role, fault)))
        .filter(pair -> pair.get()[0] != Role.KEY_EQUALS || pair.get()[1] != Fault.BLOCK);
  }

  @ParameterizedTest
  @MethodSource("rolesAndFaults")
  void nothingIsStuckLeakedOrMiscountedAfterwards(Role role, Fault fault) {
    int strikes = 0;
    for (String operation :
        List.of("get", "getAll", "loadAll", "put", "putAll", "remove", "removeAll", "invoke")) {
      // The entry is absent, fresh, due for a refresh, or expired.
      for (int age : List.of(-1, 0, 3, 10)) {
        for (int call = 1; strike(new Scene(role, fault), operation, age, call); call++) {
          strikes++;
        }
      }
    }
    assertThat(strikes).isPositive();
  }

  /** Returns whether the operation reached the n-th call. */
  private static boolean strike(Scene scene, String operation, int age, int call) {
    String what = "%s at age %d, call %d".formatted(operation, age, call);
    var cache = scene.cache;
    try (Rig rig = scene.rig) {
      Stream.of(1, 2).forEach(id -> scene.database.rows.put(scene.new Key(id), List.of(id)));
      if (age >= 0) {
        cache.get(scene.new Key(1));
        rig.runTasks();
        rig.ticker.advanceSeconds(age);
      }
      Runnable action = scene.operations().get(operation);
      scene.countdown.set(call);
      Throwable failure = catchThrowable(action::run);
      rig.runTasks();
      boolean struck = scene.countdown.getAndSet(Integer.MAX_VALUE) <= 0;
      Thread.interrupted();

      assertThat(scene.violations).as(what).isEmpty();
      if (failure != null) {
        assertThat(failure).as(what).hasStackTraceContaining(expectedCause(scene));
      }
      if (scene.closing != null) {
        scene.closing.join();
        rig.runTasks();
        assertThat(Stream.of(scene.database.closes, scene.ear.closes, scene.asyncEar.closes))
            .as(what)
            .allMatch(closes -> closes.get() == 1);
      } else {
        assertUsable(scene, what);
      }
      return struck;
    } catch (AssertionError e) {
      throw new AssertionError(what, e);
    }
  }

  private static String expectedCause(Scene scene) {
    return switch (scene.fault) {
      case EXCEPTION, ERROR, INTERRUPT -> "hostile";
      case CLOSE -> "is closed";
      case USE_OWN_KEY, CLEAR ->
          scene.role == Role.KEY_EQUALS ? "IllegalStateException" : "Recursive use";
      case USE_OTHER_KEY -> scene.role == Role.KEY_EQUALS ? "within a key's equals" : "no failure";
      case BLOCK -> "no failure";
    };
  }

  private static void assertUsable(Scene scene, String what) {
    var cache = scene.cache;
    Task.run(() -> Stream.of(1, 2).forEach(id -> cache.put(scene.new Key(id), List.of(8)))).join();
    scene.rig.runTasks();

    assertThat(cache.get(scene.new Key(1))).as(what).containsExactly(8);
    // Every entry was created once more often than it has left.
    LarderStatistics counted = cache.statistics();
    long left = counted.getCacheRemovals() + counted.getCacheExpirations();
    long heardLeaving = scene.witness.heard.stream().filter(e -> e.matches("(REM|EXP).*")).count();
    long created = scene.witness.heard.stream().filter(e -> e.startsWith("CREATED")).count();
    if (scene.role != Role.COPIER) {
      assertThat(created - heardLeaving).as(what).isEqualTo(cache.size());
      assertThat(scene.asyncEar.heard)
          .as(what)
          .containsExactlyInAnyOrderElementsOf(scene.witness.heard);
      // A value whose policy failed on creation is counted as expired, and was never created.
      assertThat(left - heardLeaving)
          .as(what)
          .isBetween(0L, scene.role == Role.EXPIRY_POLICY ? 1L : 0);
    }
  }
}
