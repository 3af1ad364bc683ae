package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.testing.Database;
import dev.larder.testing.Ear;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.LongStream;
import javax.cache.CacheException;
import javax.cache.integration.CacheWriterException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WriterTest {
  @RegisterExtension final Rig rig = new Rig();
  private final Database<String, Object> database = new Database<>();
  private final LarderCache<String, Object> cache = rig.create(database::writeThrough);

  private void failOn(String failing) {
    database.onWrite =
        key -> {
          if (key.equals(failing)) {
            throw new IllegalStateException("no " + key);
          }
        };
  }

  @Test
  void aFailedWriteChangesNothing() {
    cache.put("k", 1);
    failOn("k");

    assertThatThrownBy(() -> cache.put("k", 2)).isInstanceOf(CacheWriterException.class);
    assertThatThrownBy(() -> cache.remove("k")).isInstanceOf(CacheWriterException.class);

    assertThat(cache.get("k")).isEqualTo(1);
    assertThat(cache.statistics().getCachePuts()).isEqualTo(1);
  }

  @Test
  void aValueThatCannotBeCopiedNeverReachesTheWriter() {
    assertThatThrownBy(() -> cache.putAll(Map.of("a", 1, "b", new Object())))
        .isInstanceOf(CacheException.class);

    assertThat(database.calls).isEmpty();
    assertThat(cache.size()).isZero();
  }

  @Test
  void whatTheWriterHandledBeforeFailingIsApplied() {
    failOn("b");
    var entries = Collections.unmodifiableMap(new TreeMap<>(Map.of("a", 1, "b", 2, "c", 3)));

    assertThatThrownBy(() -> cache.putAll(entries)).hasRootCauseMessage("no b");
    assertThat(Rig.contents(cache)).isEqualTo(Map.of("a", 1));

    failOn("c");
    cache.put("b", 2);
    assertThatThrownBy(() -> cache.removeAll(new TreeSet<>(Set.of("a", "c"))))
        .hasRootCauseMessage("no c");
    assertThat(Rig.contents(cache)).isEqualTo(Map.of("b", 2)).isEqualTo(database.rows);
  }

  @Test
  void onlyRemoveAllDeletesData() {
    cache.resize(2);
    cache.putAll(Map.of("a", 1, "b", 2, "c", 3));
    cache.put("d", 4, Duration.ofSeconds(1));
    rig.ticker.advanceSeconds(1);
    cache.cleanUp();
    cache.clear();
    assertThat(database.rows).hasSize(4);

    cache.put("a", 1);
    cache.removeAll();
    assertThat(database.rows).containsOnlyKeys("b", "c", "d");
  }

  @Test
  void aBatchWritesItsFreeKeysBeforeWaitingForABusyOne() {
    Pause pause = new Pause();
    var processor =
        Task.call(() -> cache.invoke("a", (entry, none) -> cache.getAndPut(pause.then("b"), 0)));
    pause.awaitReached();
    var batch = Task.run(() -> cache.putAll(Map.of("a", 1, "b", 2))).awaitBlocked();
    pause.release();

    assertThat(processor.join()).isEqualTo(2);
    batch.join();
    assertThat(database.rows).isEqualTo(Map.of("a", 1, "b", 0));
  }

  @Test
  void cacheAndDatabaseAgreeAfterRacingWrites() {
    Task.race(
        4,
        thread -> {
          Random random = new Random(thread);
          for (int step = 0; step < 5_000; step++) {
            String key = "k" + random.nextInt(4);
            switch (random.nextInt(6)) {
              case 0 -> cache.remove(key);
              case 1 -> cache.removeAll();
              case 2 -> cache.putAll(Map.of(key, step, "x", step));
              default -> cache.put(key, step);
            }
          }
        });

    assertThat(Rig.contents(cache)).isEqualTo(database.rows);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theExpiredListenerRunsBeforeTheWriter(boolean batch) {
    Ear<String, Object> ear = new Ear<>();
    cache.put("k", 1, Duration.ofSeconds(1));
    ear.then = event -> database.calls.add(event.getEventType().name());
    cache.registerCacheEntryListener(ear.synchronous());
    rig.ticker.advanceSeconds(1);
    database.calls.clear();

    if (batch) {
      cache.putAll(Map.of("k", 2));
    } else {
      cache.put("k", 2);
    }

    assertThat(database.calls).hasSize(3).startsWith("EXPIRED").endsWith("CREATED");
  }

  @Test
  void anEvictionDuringTheWritersCallChangesNoEvent() {
    Ear<String, Object> ear = new Ear<>();
    cache.put("k", 1);
    cache.registerCacheEntryListener(ear.synchronous());
    database.onWrite = key -> LongStream.of(0, 10).forEach(cache::resize);

    assertThat(cache.getAndReplace("k", 2)).isEqualTo(1);
    assertThat(cache.putIfAbsent("k", 3)).isTrue();
    assertThat(cache.remove("k")).isTrue();

    assertThat(ear.heard).containsExactly("UPDATED k=1>2", "CREATED k=3", "REMOVED k=3");
  }
}
