package dev.larder.stress;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryUpdatedListener;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.processor.MutableEntry;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Lincheck explores the interleavings of each subject's operations, and demands that every result
 * could also have come from running them one at a time.
 */
public class LinearizabilityTest {
  @ParameterizedTest
  @ValueSource(
      classes = {
        MapAcrossResize.class,
        LoadsAndInvalidation.class,
        UpdatesThroughALatch.class,
        Eviction.class,
        JCacheWithClaims.class,
        JCacheLoadsAndClear.class
      })
  void everyInterleavingMatchesASequentialOrder(Class<?> subject) {
    var options =
        new ModelCheckingOptions()
            .iterations(Integer.getInteger("lincheck.scenarios", 4))
            .invocationsPerIteration(Integer.getInteger("lincheck.runs", 150))
            .threads(2)
            .actorsPerThread(3)
            .actorsBefore(2)
            .actorsAfter(2)
            // Lincheck takes these bounded loops, which only read, for spinning.
            .addGuarantee(
                forClasses("dev.larder.internal.eviction.Window").methods("dividerAfter").ignore())
            .addGuarantee(
                forClasses("dev.larder.internal.eviction.FarMisses").allMethods().ignore());

    assertThatCode(() -> options.check(subject)).doesNotThrowAnyException();
  }

  private static CacheBuilder<Object, Object> builder() {
    return CacheBuilder.newBuilder().withoutTimer().ticker(() -> 0);
  }

  private static javax.cache.Cache<Integer, Integer> jcache(
      LarderConfiguration<Integer, Integer> configuration) {
    return new LarderCachingProvider()
        .getCacheManager(URI.create("urn:lincheck"), null)
        .createCache(
            "c", configuration.setMaximumSize(100).setTimerEnabled(false).setTicker(() -> 0));
  }

  /** Two segments that start with two bins each, so that nearly every insertion resizes. */
  @Param(name = "key", gen = IntGen.class, conf = "1:5")
  @Param(name = "value", gen = IntGen.class, conf = "1:3")
  public static class MapAcrossResize {
    private final Cache<Integer, Integer> cache = builder().concurrencyLevel(2).build();

    @Operation
    public Integer get(@Param(name = "key") int key) {
      return cache.getIfPresent(key);
    }

    @Operation
    public void put(@Param(name = "key") int key, @Param(name = "value") int value) {
      cache.put(key, value);
    }

    /** Swaps the entry's node for one of another class. */
    @Operation
    public void putWithLifetime(@Param(name = "key") int key, @Param(name = "value") int value) {
      cache.put(key, value, Duration.ofDays(1));
    }

    @Operation
    public Integer remove(@Param(name = "key") int key) {
      return cache.asMap().remove(key);
    }

    @Operation
    public Integer merge(@Param(name = "key") int key, @Param(name = "value") int value) {
      return cache.asMap().merge(key, value, Integer::sum);
    }

    @Operation
    public void grow() {
      for (int key = 10; key < 16; key++) {
        cache.put(key, key);
      }
    }
  }

  /** One key, since emptying a cache is atomic for each key but not across them. */
  @Param(name = "value", gen = IntGen.class, conf = "1:3")
  public static class LoadsAndInvalidation {
    private final Cache<Integer, Integer> cache = builder().concurrencyLevel(1).build();

    @Operation
    public Integer load(@Param(name = "value") int value) throws ExecutionException {
      return cache.get(1, () -> -value);
    }

    @Operation
    public Integer getIfPresent() {
      return cache.getIfPresent(1);
    }

    @Operation
    public void put(@Param(name = "value") int value) {
      cache.put(1, value);
    }

    @Operation
    public void invalidate() {
      cache.invalidate(1);
    }

    @Operation
    public void invalidateAll() {
      cache.invalidateAll();
    }
  }

  /** The entry starts with its latch open, so that puts and merges begin without the lock. */
  @Param(name = "value", gen = IntGen.class, conf = "1:3")
  public static class UpdatesThroughALatch {
    private final Cache<Integer, Integer> cache =
        builder().concurrencyLevel(1).expireAfterWrite(Duration.ofDays(1)).build();

    public UpdatesThroughALatch() {
      cache.put(1, 0);
      cache.put(1, 0);
    }

    @Operation
    public Integer get() {
      return cache.getIfPresent(1);
    }

    @Operation
    public void put(@Param(name = "value") int value) {
      cache.put(1, value);
    }

    @Operation
    public Integer merge(@Param(name = "value") int value) {
      return cache.asMap().merge(1, 10 * value, Integer::sum);
    }

    @Operation
    public Integer replace(@Param(name = "value") int value) {
      return cache.asMap().replace(1, -value);
    }

    @Operation
    public void invalidateAll() {
      cache.invalidateAll();
    }
  }

  /** One key is watched while another competes with it for the only place. */
  @Param(name = "value", gen = IntGen.class, conf = "1:3")
  public static class Eviction {
    private final Cache<Integer, Integer> cache = builder().maximumSize(1).build();

    @Operation
    public Integer get() {
      return cache.getIfPresent(1);
    }

    @Operation
    public Integer put(@Param(name = "value") int value) {
      return cache.asMap().put(1, value);
    }

    @Operation
    public Integer merge(@Param(name = "value") int value) {
      return cache.asMap().merge(1, value, Integer::sum);
    }

    @Operation
    public void evict() {
      cache.put(2, 0);
    }
  }

  /** A custom expiry policy sends every write through a claim, and a listener through a notice. */
  @Param(name = "key", gen = IntGen.class, conf = "1:2")
  @Param(name = "value", gen = IntGen.class, conf = "1:2")
  public static class JCacheWithClaims {
    private final CacheEntryUpdatedListener<Integer, Integer> listener = events -> {};
    private final javax.cache.Cache<Integer, Integer> cache =
        jcache(
            new LarderConfiguration<Integer, Integer>()
                .setExpiryPolicyFactory(Hourly::new)
                .addCacheEntryListenerConfiguration(
                    new MutableCacheEntryListenerConfiguration<>(
                        () -> listener, null, true, true)));

    @Operation
    public Integer get(@Param(name = "key") int key) {
      return cache.get(key);
    }

    @Operation
    public Integer getAndPut(@Param(name = "key") int key, @Param(name = "value") int value) {
      return cache.getAndPut(key, value);
    }

    @Operation
    public boolean putIfAbsent(@Param(name = "key") int key, @Param(name = "value") int value) {
      return cache.putIfAbsent(key, value);
    }

    @Operation
    public boolean replace(@Param(name = "key") int key, @Param(name = "value") int value) {
      return cache.replace(key, value, value + 1);
    }

    @Operation
    public Integer getAndRemove(@Param(name = "key") int key) {
      return cache.getAndRemove(key);
    }

    @Operation
    public Integer increment(@Param(name = "key") int key) {
      return cache.invoke(key, LinearizabilityTest::increment);
    }
  }

  private static Integer increment(MutableEntry<Integer, Integer> entry, Object... none) {
    entry.setValue(entry.exists() ? entry.getValue() + 1 : 1);
    return entry.getValue();
  }

  /** One key again. A load that loses to a processor is not stored, so the two are kept apart. */
  public static class JCacheLoadsAndClear {
    private final LarderCache<Integer, Integer> cache =
        LarderCache.of(jcache(new LarderConfiguration<>()));
    private final LarderCache<Integer, Integer> loading =
        LarderCache.of(jcache(new LarderConfiguration<>()));

    @Operation
    public Integer get() {
      return cache.get(1);
    }

    @Operation
    public Integer increment() {
      return cache.invoke(1, LinearizabilityTest::increment);
    }

    @Operation
    public void clear() {
      cache.clear();
    }

    @Operation
    public Integer load(@Param(gen = IntGen.class, conf = "1:3") int value) {
      return loading.getOrCompute(1, key -> value);
    }

    @Operation
    public void removeLoaded() {
      loading.removeAll();
    }
  }

  private static final class Hourly implements ExpiryPolicy {
    @Override
    public javax.cache.expiry.Duration getExpiryForCreation() {
      return javax.cache.expiry.Duration.ONE_HOUR;
    }

    @Override
    public javax.cache.expiry.Duration getExpiryForAccess() {
      return javax.cache.expiry.Duration.ONE_DAY;
    }

    @Override
    public javax.cache.expiry.Duration getExpiryForUpdate() {
      return getExpiryForCreation();
    }
  }
}
