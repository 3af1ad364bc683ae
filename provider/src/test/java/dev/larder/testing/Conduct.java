package dev.larder.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderConfiguration;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.LongStream;
import javax.cache.Cache;
import javax.cache.CacheManager;

/** Checks what a cache does, by using it. The cache has to run on the given ticker. */
public record Conduct(Cache<Object, Object> cache, FakeTicker ticker) {
  private static final Duration STEP = Duration.ofMillis(1);
  private static final Duration AGES = Duration.ofDays(3_650);

  /** Makes a cache as code would, adding nothing to its settings but a fake clock. */
  public static Conduct of(CacheManager manager, String name) {
    FakeTicker ticker = new FakeTicker();
    var configuration = new LarderConfiguration<>().setTicker(ticker).setTimerEnabled(false);
    return new Conduct(manager.createCache(name, configuration), ticker);
  }

  @SuppressWarnings("unchecked")
  public LarderConfiguration<Object, Object> configuration() {
    return cache.getConfiguration(LarderConfiguration.class);
  }

  /** Its heap holds this many entries, and no more. */
  public Conduct holdsOnHeap(long entries) {
    LarderCache<Object, Object> larder = LarderCache.of(cache);
    assertThat(larder.maximum()).as(cache.getName()).isEqualTo(entries);
    if (entries <= 20_000) {
      LongStream.rangeClosed(0, entries).forEach(key -> cache.put("k" + key, "v"));
      assertThat(larder.size()).isEqualTo(entries);
      cache.clear();
    }
    return this;
  }

  /** Its heap holds so many bytes, and no more. */
  public Conduct holdsBytes(long bytes) {
    LarderCache<Object, Object> larder = LarderCache.of(cache);
    assertThat(larder.maximum()).as(cache.getName()).isEqualTo(bytes);
    LongStream.rangeClosed(0, bytes / 1000).forEach(key -> cache.put(key, new byte[1000]));
    assertThat(larder.size()).isBetween(bytes / 1200, bytes / 1050);
    cache.clear();
    return this;
  }

  /** Its lifetimes are these, in seconds; 0 is none. */
  public Conduct lives(long afterWrite, long afterAccess) {
    Duration write = afterWrite == 0 ? AGES : Duration.ofSeconds(afterWrite);
    Duration access = afterAccess == 0 ? AGES : Duration.ofSeconds(afterAccess);
    Duration unread = Collections.min(List.of(write, access));
    cache.put("k", "first");
    ticker.advance(unread.dividedBy(2));
    cache.put("k", "second");
    ticker.advance(unread.minus(STEP));
    assertThat(cache.containsKey("k")).as("%s, just before %s", cache.getName(), unread).isTrue();
    ticker.advance(STEP.multipliedBy(2));
    assertThat(cache.containsKey("k"))
        .as("%s, just after %s", cache.getName(), unread)
        .isEqualTo(unread.equals(AGES));

    cache.put("k", "third");
    Duration pause = unread.multipliedBy(2).dividedBy(3);
    for (int read = 1; read <= 12; read++) {
      ticker.advance(pause);
      assertThat(cache.get("k") != null)
          .as("%s, at read %d", cache.getName(), read)
          .isEqualTo(afterWrite == 0 || pause.multipliedBy(read).compareTo(write) < 0);
    }
    return this;
  }

  /** Whether it keeps a copy of a value, or the value itself. */
  public Conduct copies(boolean expected) {
    List<String> value = new ArrayList<>(List.of("v"));
    cache.put("k", value);
    assertThat(cache.get("k")).isEqualTo(value);
    assertThat(cache.get("k") != value).as("%s copies", cache.getName()).isEqualTo(expected);
    return this;
  }

  /** Whether it still has an entry that its heap has dropped. */
  public Conduct overflows(boolean expected) {
    LarderCache<Object, Object> larder = LarderCache.of(cache);
    long bound = larder.maximum();
    cache.put("k", "v");
    larder.resize(0);
    larder.resize(bound);
    assertThat(cache.containsKey("k")).as("%s overflows", cache.getName()).isEqualTo(expected);
    return this;
  }
}
