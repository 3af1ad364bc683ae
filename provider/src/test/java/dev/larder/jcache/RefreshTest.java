package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.testing.Database;
import dev.larder.testing.Ear;
import dev.larder.testing.Logs;
import java.time.Duration;
import javax.cache.expiry.CreatedExpiryPolicy;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RefreshTest {
  @RegisterExtension final Rig rig = new Rig();
  @RegisterExtension final Logs logs = new Logs();
  private final Database<String, Integer> database = new Database<>();
  private final Ear<String, Integer> ear = new Ear<>();
  private final LarderCache<String, Integer> cache =
      rig.create(
          configuration ->
              database
                  .writeThrough(database.readThrough(configuration))
                  .setRefreshAfterWrite(Duration.ofSeconds(1))
                  .setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(Rig.seconds(10))));

  @BeforeEach
  void letAnEntryGoStale() {
    cache.put("k", 1);
    database.rows.put("k", 2);
    database.calls.clear();
    cache.registerCacheEntryListener(ear.synchronous());
    rig.ticker.advanceSeconds(2);
  }

  @Test
  void aRefreshIsAnUpdateThatIsNotWrittenThroughAndKeepsTheDeadline() {
    assertThat(cache.get("k")).isEqualTo(1);
    rig.runTasks();

    assertThat(ear.heard).containsExactly("UPDATED k=1>2");
    assertThat(database.calls).containsExactly("load k");
    rig.ticker.advanceSeconds(8);
    assertThat(cache.containsKey("k")).isFalse();
  }

  @Test
  void aRefreshThatFindsNothingRemovesTheEntry() {
    database.rows.clear();

    assertThat(cache.<Integer>invoke("k", (entry, none) -> entry.getValue())).isEqualTo(1);
    rig.runTasks();

    assertThat(ear.heard).containsExactly("REMOVED k=1");
    assertThat(database.calls).containsExactly("load k");
  }

  @Test
  void aQueuedRefreshLosesToAWrite() {
    cache.get("k");
    cache.remove("k");
    database.rows.put("k", 3);
    rig.runTasks();

    assertThat(cache.containsKey("k")).isFalse();
  }

  @Test
  void refreshNeedsReadThrough() {
    assertThatThrownBy(() -> rig.create(c -> c.setRefreshAfterWrite(Duration.ofDays(1))))
        .hasMessageContaining("no read-through loader");
  }
}
