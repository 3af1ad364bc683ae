package dev.larder.stress;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import dev.larder.AsyncCache;
import dev.larder.Cache;
import dev.larder.CacheBuilder;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Validate;
import org.junit.jupiter.api.Test;

/**
 * Lincheck explores loads that race with a write. Callers who share a load share its outcome, so
 * the results need not match a sequential order. They are held to a rule instead: a read that
 * begins after a write has returned gets nothing from before that write.
 */
public class LoadRaceTest {
  private static final Logger LOGGER = Logger.getLogger("dev.larder");

  /** What the cache has for the key at first. */
  public enum Start {
    STALE_VALUE,
    REMEMBERED_ABSENCE,
    NOTHING,
    NOTHING_AND_NO_ROW
  }

  /** How the cache is told that the source has changed. */
  public enum Write {
    PUT,
    REMOVAL,
    CLEAR
  }

  @Test
  void onceAWriteHasReturnedNoStaleValueAbsenceOrLateResultIsServed() {
    LOGGER.setLevel(Level.OFF);
    initializeClasses();
    var options =
        new ModelCheckingOptions()
            .iterations(0)
            .invocationsPerIteration(Integer.getInteger("lincheck.runs", 150))
            .minimizeFailedScenario(false)
            .addGuarantee(forClasses("dev.larder.internal.threads.CacheLog").allMethods().ignore())
            // Lincheck takes these bounded loops, which only read, for spinning.
            .addGuarantee(
                forClasses("dev.larder.internal.eviction.Window").methods("dividerAfter").ignore())
            .addGuarantee(
                forClasses("dev.larder.internal.eviction.FarMisses").allMethods().ignore());
    int scenarios = Math.min(48, 4 * Integer.getInteger("lincheck.scenarios", 3));
    for (int index = 0; index < scenarios; index++) {
      options.addCustomScenario(scenario(index));
    }

    assertThatCode(() -> options.check(Race.class)).doesNotThrowAnyException();
  }

  /** Lincheck takes a long initializer for a hang, and the class is then unusable. */
  private static void initializeClasses() {
    for (Start start : Start.values()) {
      for (boolean blocks : List.of(true, false)) {
        Race race = new Race();
        race.arrange(start, Write.CLEAR, blocks);
        race.load(true);
        race.write();
        race.load(false);
        race.validate();
      }
    }
  }

  /**
   * Each dozen pairs every start with every write, and four dozen have every kind of load for each
   * pair. A load that fails shows all that the cache has, and so the later reads are of that kind.
   */
  private static ExecutionScenario scenario(int index) {
    int kind = (index / 12 + index % 12 / 3) % 4;
    Start start = List.of(Start.values()).get(index % 4);
    Write write = List.of(Write.values()).get(index % 3);
    boolean fails = kind < 2;
    boolean blocks = kind % 2 == 0;
    return new ExecutionScenario(
        List.of(actor("arrange", start, write, blocks)),
        List.of(List.of(actor("load", fails)), List.of(actor("write"), actor("load", true))),
        List.of(actor("load", true)),
        actor("validate"));
  }

  private static Actor actor(String name, Object... arguments) {
    return new Actor(
        Arrays.stream(Race.class.getMethods())
            .filter(method -> method.getName().equals(name))
            .findFirst()
            .orElseThrow(),
        List.of(arguments));
  }

  /**
   * One key. Its calls all block or none does, since a blocking load tells its asynchronous
   * followers on a thread that Lincheck does not schedule.
   */
  public static class Race {
    private static final Integer KEY = 1;
    private static final Integer OLD = 10;
    private static final Integer NEW = 20;

    private long now;
    private final Cache<Integer, Integer> cache =
        CacheBuilder.newBuilder()
            .withoutTimer()
            .ticker(() -> now)
            .concurrencyLevel(1)
            .expireAfterWrite(Duration.ofMinutes(1))
            .staleIfError(Duration.ofDays(1))
            .cacheAbsent(Duration.ofDays(1))
            .build();
    private final AsyncCache<Integer, Integer> async = cache.async();
    private final AtomicInteger unanswered = new AtomicInteger();

    private Start start;
    private Write write;
    private boolean blocks;
    private volatile Integer row;
    private volatile boolean written;
    private volatile String fault;

    public void arrange(Start start, Write write, boolean blocks) {
      this.start = start;
      this.write = write;
      this.blocks = blocks;
      row = start == Start.STALE_VALUE || start == Start.NOTHING ? OLD : null;
      if (start == Start.STALE_VALUE || start == Start.REMEMBERED_ABSENCE) {
        cache.getOrCompute(KEY, key -> row);
        now += Duration.ofMinutes(2).toNanos();
      }
    }

    public void write() {
      row = NEW;
      if (blocks) {
        switch (write) {
          case PUT -> cache.put(KEY, NEW);
          case REMOVAL -> cache.invalidate(KEY);
          case CLEAR -> cache.invalidateAll();
        }
      } else {
        CompletableFuture<?> done =
            switch (write) {
              case PUT -> async.put(KEY, NEW);
              case REMOVAL -> async.invalidate(KEY);
              case CLEAR -> async.invalidateAll();
            };
        done.join();
      }
      written = true;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // an unanswered read is counted
    public void load(boolean fails) {
      boolean afterWrite = written;
      unanswered.incrementAndGet();
      if (!blocks) {
        async
            .get(KEY, key -> CompletableFuture.completedFuture(read(fails)))
            .whenComplete((value, failure) -> judge(afterWrite, value, failure != null));
        return;
      }
      try {
        judge(afterWrite, cache.getOrCompute(KEY, key -> read(fails)), /* failed= */ false);
      } catch (IllegalStateException down) {
        judge(afterWrite, null, /* failed= */ true);
      }
    }

    private Integer read(boolean fails) {
      if (fails) {
        throw new IllegalStateException("down");
      }
      return row;
    }

    private void judge(boolean afterWrite, Integer value, boolean failed) {
      unanswered.decrementAndGet();
      if (!failed && afterWrite && !NEW.equals(value)) {
        fault = "A read after the write got " + value;
      } else if (failed && write == Write.PUT && (afterWrite || start == Start.STALE_VALUE)) {
        fault = "A read failed, though the cache had a value throughout";
      }
    }

    @Validate
    public void validate() {
      if (fault != null || unanswered.get() != 0) {
        throw new IllegalStateException(fault != null ? fault : "A read was never answered");
      }
    }
  }
}
