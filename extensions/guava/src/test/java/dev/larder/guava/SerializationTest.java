package dev.larder.guava;

import static com.google.common.testing.SerializableTester.reserialize;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Ticker;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.cache.RemovalListener;
import com.google.common.cache.RemovalNotification;
import com.google.common.cache.Weigher;
import dev.larder.testing.Task;
import java.io.NotSerializableException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;

class SerializationTest extends Fixture {
  private static final class Clock extends Ticker implements Serializable {
    final AtomicLong seconds = new AtomicLong();

    @Override
    public long read() {
      return SECONDS.toNanos(seconds.get());
    }
  }

  /** The owner of a cache that is also its loader, weigher and listener. */
  private static final class Owner extends CacheLoader<String, String>
      implements Weigher<String, String>, RemovalListener<String, String>, Serializable {
    final Clock clock = new Clock();
    final List<String> heard = new CopyOnWriteArrayList<>();
    LoadingCache<String, String> cache;
    int loads;

    @Override
    public String load(String key) {
      return key.equals("alias") ? cache.getUnchecked("k") : "v" + ++loads;
    }

    @Override
    public int weigh(String key, String value) {
      return value.length();
    }

    @Override
    public void onRemoval(RemovalNotification<String, String> removal) {
      heard.add(removal.getCause() + " " + removal.getKey());
    }
  }

  @OnBoth
  void aCopyHasTheOptionsButNotTheEntries(Library library) {
    Owner owner = new Owner();
    var builder =
        library
            .builder()
            .maximumWeight(5)
            .weigher(owner)
            .removalListener(owner)
            .expireAfterWrite(9, SECONDS)
            .ticker(owner.clock);
    owner.cache = builder.build(owner);
    owner.cache.put("k", "put");
    builder.weakKeys();

    Owner copy = reserialize(owner);
    assertThat(copy.cache.size()).isZero();
    copy.cache.put("heavy", "123456");
    assertThat(copy.cache.getUnchecked("k")).isEqualTo("v1");
    assertThat(copy.cache.getIfPresent(String.valueOf('k'))).isEqualTo("v1");
    copy.clock.seconds.set(9);
    assertThat(copy.cache.getIfPresent("k")).isNull();
    copy.cache.cleanUp();
    Task.eventually("both notifications", () -> copy.heard.size() == 2);
    assertThat(copy.heard).containsExactly("SIZE heavy", "EXPIRED k");
    assertThat(owner.cache.getIfPresent("k")).isEqualTo("put");
  }

  @OnBoth
  void aCopyOfAManualCacheIsManualAndCanBeCopiedAgain(Library library) {
    Cache<Object, String> cache =
        library.builder().weakKeys().maximumSize(1).ticker(Ticker.systemTicker()).build();
    List<String> key = new ArrayList<>();

    Cache<Object, String> copy = reserialize(reserialize(cache));
    assertThat(copy).isNotInstanceOf(LoadingCache.class);
    copy.put(key, "v");
    assertThat(copy.getIfPresent(new ArrayList<>())).isNull();
    assertThat(copy.getIfPresent(key)).isEqualTo("v");
    copy.put("other", "v");
    assertThat(copy.size()).isOne();
  }

  @OnBoth
  void aLoaderMayReferBackToTheCacheThatIsWritten(Library library) {
    Owner owner = new Owner();
    owner.cache = library.builder().build(owner);

    LoadingCache<String, String> copy = reserialize(owner.cache);
    assertThat(copy.getUnchecked("alias")).isEqualTo("v1");
    assertThat(copy.asMap()).containsOnlyKeys("alias", "k");
  }

  @OnBoth
  void aPartThatIsNotSerializableIsRefused(Library library) {
    Cache<String, String> cache = library.builder().build(loader(key -> "v"));

    assertThatThrownBy(() -> reserialize(cache))
        .hasCauseExactlyInstanceOf(NotSerializableException.class);
  }

  @OnBoth
  void onlyGuavasCopyLosesRefreshAndStatistics(Library library) {
    Owner owner = new Owner();
    owner.cache =
        library
            .builder()
            .refreshAfterWrite(1, SECONDS)
            .recordStats()
            .ticker(owner.clock)
            .build(owner);

    Owner copy = reserialize(owner);
    copy.cache.put("k", "put");
    copy.clock.seconds.set(2);
    assertThat(copy.cache.getUnchecked("k")).isEqualTo(library == Library.GUAVA ? "put" : "v1");
    assertThat(copy.cache.stats().hitCount()).isEqualTo(library == Library.GUAVA ? 0 : 1);
  }
}
