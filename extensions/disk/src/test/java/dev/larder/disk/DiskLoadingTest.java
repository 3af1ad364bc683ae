package dev.larder.disk;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.internal.jcache.JCache;
import dev.larder.internal.node.TimedNode;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.LoadingContract;
import dev.larder.testing.Task;
import java.nio.file.Path;
import java.time.Duration;
import javax.cache.integration.CacheLoaderException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskLoadingTest extends LoadingContract {
  @TempDir Path directory;

  @Override
  protected void addTier(LarderConfiguration<?, ?> configuration) {
    configuration.setDiskDirectory(directory).setDiskPersistent(true).setMaximumSize(2);
  }

  @Test
  void aStaleValueOutlastsARestartButIsNoEntryWithoutTheSetting() {
    try (var cache = open(manager, LoadingContract::resilient)) {
      cache.put(0, "v", Duration.ofNanos(1));
    }
    breakTheSource();

    try (var cache = open(manager, configuration -> {})) {
      elapse(ofMinutes(1));
      assertThatThrownBy(() -> cache.get(0)).isInstanceOf(CacheLoaderException.class);
    }
    try (var cache = open(manager, LoadingContract::resilient)) {
      elapse(ofMinutes(1));
      assertThat(cache.get(0)).isEqualTo("v");
    }
  }

  @Test
  void aRecordKeepsTheGraceThatItWasWrittenWithWhenItsDeadlineMoves() {
    try (var cache = open(manager, given -> given.setExpireAfterAccess(ofMinutes(10)))) {
      cache.put(0, "v");
    }
    var cache =
        open(
            manager,
            given -> given.setExpireAfterAccess(ofMinutes(10)).setStaleIfError(ofHours(1)));
    for (int read = 0; read < 2; read++) {
      elapse(ofMinutes(9));
      assertThat(cache.get(0)).isEqualTo("v");
    }

    elapse(ofMinutes(11));

    assertThat(cache.containsKey(0)).isFalse();
  }

  @Test
  void anAsynchronousHitMovesItsDeadlineInTheBackground() {
    var cache = open(manager, given -> given.setExpireAfterAccess(ofMinutes(10)));
    cache.put(0, "v");
    elapse(ofMinutes(9));

    assertThat(cache.async().getIfPresent(0)).isCompletedWithValue("v");

    var heap = ((JCache<Integer, String>) cache).engine().heap();
    var copy = heap.find(heap.format.hash(0), 0);
    Task.eventually("the move", () -> TimedNode.deadlineOf(copy) == ofMinutes(19).toNanos());
    elapse(ofMinutes(9));
    cache.resize(0);
    assertThat(cache.containsKey(0)).isTrue();
  }
}
