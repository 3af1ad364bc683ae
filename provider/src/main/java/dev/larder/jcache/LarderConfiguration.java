package dev.larder.jcache;

import static java.util.Objects.requireNonNull;

import dev.larder.EvictionPolicy;
import dev.larder.Ticker;
import dev.larder.Weigher;
import dev.larder.internal.expiry.Jitter;
import dev.larder.internal.tier.AllowedClasses;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.configuration.Factory;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import org.jspecify.annotations.Nullable;

/**
 * A {@link MutableConfiguration} with a bound and Larder's other options. Every setter returns this
 * type, so calls can be chained in any order. None of the options changes what JSR-107 promises.
 *
 * <p>It can be serialized if the objects given to it can.
 */
public final class LarderConfiguration<K, V> extends MutableConfiguration<K, V> {
  private static final long serialVersionUID = 1;

  private @Nullable Long maximumSize;
  private @Nullable Long maximumWeight;
  private @Nullable Long maximumMemory;
  private @Nullable Weigher<? super K, ? super V> weigher;
  private EvictionPolicy evictionPolicy = EvictionPolicy.ADAPTIVE;
  private @Nullable Duration refreshAfterWrite;
  private @Nullable Duration expireAfterWrite;
  private @Nullable Duration expireAfterAccess;
  private @Nullable Duration staleIfError;
  private @Nullable Duration loadTimeout;
  private @Nullable Duration cacheAbsent;
  private double expiryJitter;
  private @Nullable Integer refreshBatchSize;
  private boolean refreshByCaller;
  private boolean coarseClock;
  private @Nullable Copier copier;
  private @Nullable Codec codec;
  private @Nullable Ticker ticker;
  private @Nullable Executor executor;
  private @Nullable ScheduledExecutorService timer;
  private boolean timerEnabled = true;
  private boolean undeclared;
  private TierOptions tier = new TierOptions();
  private boolean immutable;

  /** Creates a configuration with the defaults of JSR-107: unbounded, eternal, and by value. */
  public LarderConfiguration() {}

  /** Creates a mutable copy of a configuration, with its Larder options if it has any. */
  public LarderConfiguration(CompleteConfiguration<K, V> configuration) {
    for (var listener : configuration.getCacheEntryListenerConfigurations()) {
      super.addCacheEntryListenerConfiguration(listener);
    }
    super.setTypes(configuration.getKeyType(), configuration.getValueType());
    super.setExpiryPolicyFactory(configuration.getExpiryPolicyFactory());
    cacheLoaderFactory = configuration.getCacheLoaderFactory();
    cacheWriterFactory = configuration.getCacheWriterFactory();
    isReadThrough = configuration.isReadThrough();
    isWriteThrough = configuration.isWriteThrough();
    isStoreByValue = configuration.isStoreByValue();
    isStatisticsEnabled = configuration.isStatisticsEnabled();
    isManagementEnabled = configuration.isManagementEnabled();
    if (configuration instanceof LarderConfiguration<K, V> other) {
      maximumSize = other.maximumSize;
      maximumWeight = other.maximumWeight;
      maximumMemory = other.maximumMemory;
      weigher = other.weigher;
      evictionPolicy = other.evictionPolicy;
      refreshAfterWrite = other.refreshAfterWrite;
      expireAfterWrite = other.expireAfterWrite;
      expireAfterAccess = other.expireAfterAccess;
      staleIfError = other.staleIfError;
      loadTimeout = other.loadTimeout;
      cacheAbsent = other.cacheAbsent;
      expiryJitter = other.expiryJitter;
      refreshBatchSize = other.refreshBatchSize;
      refreshByCaller = other.refreshByCaller;
      coarseClock = other.coarseClock;
      copier = other.copier;
      codec = other.codec;
      ticker = other.ticker;
      executor = other.executor;
      timer = other.timer;
      timerEnabled = other.timerEnabled;
      undeclared = other.undeclared;
      tier = other.tier.copy();
    }
  }

  /**
   * Returns a copy whose setters throw {@link UnsupportedOperationException}, as {@link
   * javax.cache.Cache#getConfiguration} does.
   */
  public LarderConfiguration<K, V> immutableCopy() {
    LarderConfiguration<K, V> copy = new LarderConfiguration<>(this);
    copy.immutable = true;
    return copy;
  }

  /** Returns the bound on the number of entries, if there is one. */
  public OptionalLong getMaximumSize() {
    return maximumSize == null ? OptionalLong.empty() : OptionalLong.of(maximumSize);
  }

  /** Bounds the number of entries, in place of any other bound. */
  public LarderConfiguration<K, V> setMaximumSize(long size) {
    checkBound(size, "size");
    return bound(() -> maximumSize = size);
  }

  /** Returns the bound on the total weight, if there is one. */
  public OptionalLong getMaximumWeight() {
    return maximumWeight == null ? OptionalLong.empty() : OptionalLong.of(maximumWeight);
  }

  /** Returns the weigher, if the cache is bounded by weight. */
  public Optional<Weigher<? super K, ? super V>> getWeigher() {
    return Optional.ofNullable(weigher);
  }

  /** Bounds the total weight of the entries, in place of any other bound. */
  public LarderConfiguration<K, V> setMaximumWeight(
      long weight, Weigher<? super K, ? super V> weigher) {
    checkBound(weight, "weight");
    requireNonNull(weigher, "weigher");
    return bound(
        () -> {
          maximumWeight = weight;
          this.weigher = weigher;
        });
  }

  /** Returns the bound on the estimated bytes on the heap, if there is one. */
  public OptionalLong getMaximumMemory() {
    return maximumMemory == null ? OptionalLong.empty() : OptionalLong.of(maximumMemory);
  }

  /**
   * Bounds the estimated bytes of the keys, the values and the cache's own nodes, in place of any
   * other bound. A value is measured when it is stored.
   */
  public LarderConfiguration<K, V> setMaximumMemory(long bytes) {
    checkBound(bytes, "memory");
    return bound(() -> maximumMemory = bytes);
  }

  private LarderConfiguration<K, V> bound(Runnable setter) {
    return change(
        () -> {
          maximumSize = null;
          maximumWeight = null;
          maximumMemory = null;
          weigher = null;
          setter.run();
        });
  }

  /** Returns which entries a full cache gives up. */
  public EvictionPolicy getEvictionPolicy() {
    return evictionPolicy;
  }

  /** Chooses which entries a full cache gives up. */
  public LarderConfiguration<K, V> setEvictionPolicy(EvictionPolicy policy) {
    return change(() -> evictionPolicy = requireNonNull(policy, "policy"));
  }

  /** Returns the lifetime of an entry after it was created or updated, if there is one. */
  public Optional<Duration> getExpireAfterWrite() {
    return Optional.ofNullable(expireAfterWrite);
  }

  /**
   * Expires an entry this long after it was created or updated; null means never. This and {@link
   * #setExpireAfterAccess} can be combined with each other, but not with an expiry policy.
   */
  public LarderConfiguration<K, V> setExpireAfterWrite(@Nullable Duration lifetime) {
    checkLifetime(lifetime);
    return change(() -> expireAfterWrite = lifetime);
  }

  /** Returns the lifetime of an entry after it was last read or written, if there is one. */
  public Optional<Duration> getExpireAfterAccess() {
    return Optional.ofNullable(expireAfterAccess);
  }

  /** Expires an entry this long after it was last read or written; null means never. */
  public LarderConfiguration<K, V> setExpireAfterAccess(@Nullable Duration lifetime) {
    checkLifetime(lifetime);
    return change(() -> expireAfterAccess = lifetime);
  }

  /** Returns the age beyond which a read starts a refresh, if there is one. */
  public Optional<Duration> getRefreshAfterWrite() {
    return Optional.ofNullable(refreshAfterWrite);
  }

  /**
   * Has a read of a value older than this reload it on the executor, while the old value is served.
   * The cache must be read-through, or {@linkplain #setRefreshByCaller refresh by caller}. A failed
   * reload is logged and keeps the old value; one that finds nothing removes the entry. Null means
   * never.
   */
  public LarderConfiguration<K, V> setRefreshAfterWrite(@Nullable Duration age) {
    checkPositive(age, "The age for a refresh");
    return change(() -> refreshAfterWrite = age);
  }

  /** Returns whether a cache that does not read through is refreshed by its callers' functions. */
  public boolean isRefreshByCaller() {
    return refreshByCaller;
  }

  /**
   * Lets a cache have {@link #setRefreshAfterWrite} with no loader. The function that is given to
   * {@link LarderCache#getOrCompute}, or to the asynchronous {@code get}, then reloads an entry
   * that this call finds due. It runs on the executor, perhaps after the call has returned.
   */
  public LarderConfiguration<K, V> setRefreshByCaller(boolean enabled) {
    return change(() -> refreshByCaller = enabled);
  }

  /** Returns how many refreshes go to the loader together, if they do. */
  public OptionalInt getRefreshBatchSize() {
    return refreshBatchSize == null ? OptionalInt.empty() : OptionalInt.of(refreshBatchSize);
  }

  /**
   * Has refreshes that fall due together go to the loader's {@code loadAll}, so many at a time.
   * Null means each alone, to {@code load}.
   */
  public LarderConfiguration<K, V> setRefreshBatchSize(@Nullable Integer keys) {
    if (keys != null && keys < 1) {
      throw new IllegalArgumentException("The refresh-batch-size must be at least 1: " + keys);
    }
    return change(() -> refreshBatchSize = keys);
  }

  /** Returns for how long after its expiry a value may be served, if it may. */
  public Optional<Duration> getStaleIfError() {
    return Optional.ofNullable(staleIfError);
  }

  /**
   * Keeps a value for this long after it has expired, for a read whose load fails or times out. The
   * source is then asked again at growing intervals. It needs a lifetime. Null means not at all.
   */
  public LarderConfiguration<K, V> setStaleIfError(@Nullable Duration duration) {
    checkPositive(duration, "The stale-if-error");
    return change(() -> staleIfError = duration);
  }

  /** Returns how long a load may take, if there is a limit. */
  public Optional<Duration> getLoadTimeout() {
    return Optional.ofNullable(loadTimeout);
  }

  /**
   * Fails a load that takes longer, with a {@link java.util.concurrent.TimeoutException} as the
   * cause. A loader that blocks then runs on another thread, without the caller's thread-locals.
   * Null means no limit.
   */
  public LarderConfiguration<K, V> setLoadTimeout(@Nullable Duration duration) {
    checkPositive(duration, "The load-timeout");
    return change(() -> loadTimeout = duration);
  }

  /** Returns for how long it is remembered that the source lacks a key, if it is. */
  public Optional<Duration> getCacheAbsent() {
    return Optional.ofNullable(cacheAbsent);
  }

  /** Does not load a key again for this long after a load has found nothing. Null means at once. */
  public LarderConfiguration<K, V> setCacheAbsent(@Nullable Duration duration) {
    checkPositive(duration, "The cache-absent");
    return change(() -> cacheAbsent = duration);
  }

  /** Returns the share by which lifetimes may be shortened; 0 by default. */
  public double getExpiryJitter() {
    return expiryJitter;
  }

  /**
   * Shortens each lifetime after a write, and each age for a refresh, at random.
   *
   * @param share the most that is taken off, from 0 to below 1: 0.1 for 10%
   */
  public LarderConfiguration<K, V> setExpiryJitter(double share) {
    return change(() -> expiryJitter = Jitter.checked(share));
  }

  /** Returns the copier, if values are not copied as serialization would. */
  public Optional<Copier> getCopier() {
    return Optional.ofNullable(copier);
  }

  /** Sets what makes the copies if the cache stores by value. */
  public LarderConfiguration<K, V> setCopier(Copier copier) {
    return change(() -> this.copier = requireNonNull(copier, "copier"));
  }

  /** Returns the codec, if the tier does not hold values in Java serialization. */
  public Optional<Codec> getCodec() {
    return Optional.ofNullable(codec);
  }

  /** Sets what turns values into the tier's bytes and back. Null means Java serialization. */
  public LarderConfiguration<K, V> setCodec(@Nullable Codec codec) {
    return change(() -> this.codec = codec);
  }

  /** Returns whether reads use the coarse clock; false by default. */
  public boolean isCoarseClock() {
    return coarseClock;
  }

  /**
   * Spares reads the call to the system's clock, at the price of expiry that is late by about 10
   * milliseconds. It needs a thread of Larder's own, so it has no effect with {@link #setTicker},
   * with {@link #setTimer} or with the timer off.
   */
  public LarderConfiguration<K, V> setCoarseClock(boolean coarse) {
    return change(() -> coarseClock = coarse);
  }

  /** Returns the clock, if it is not the system's. */
  public Optional<Ticker> getTicker() {
    return Optional.ofNullable(ticker);
  }

  /** Sets the clock by which entries expire. */
  public LarderConfiguration<K, V> setTicker(Ticker ticker) {
    return change(() -> this.ticker = requireNonNull(ticker, "ticker"));
  }

  /** Returns the executor, if it is not Larder's own. */
  public Optional<Executor> getExecutor() {
    return Optional.ofNullable(executor);
  }

  /**
   * Sets what runs {@code loadAll}, refreshes, asynchronous listeners, and the events of entries
   * that expire unused. The cache never shuts it down.
   */
  public LarderConfiguration<K, V> setExecutor(Executor executor) {
    return change(() -> this.executor = requireNonNull(executor, "executor"));
  }

  /** Returns the timer, if it is not Larder's own. */
  public Optional<ScheduledExecutorService> getTimer() {
    return Optional.ofNullable(timer);
  }

  /** Sets the timer that reclaims expired entries. The cache never shuts it down. */
  public LarderConfiguration<K, V> setTimer(ScheduledExecutorService timer) {
    return change(() -> this.timer = requireNonNull(timer, "timer"));
  }

  /** Returns whether a timer reclaims expired entries; true by default. */
  public boolean isTimerEnabled() {
    return timerEnabled;
  }

  /**
   * Turns the timer on or off. Without it, expired entries are still never returned, but only calls
   * of the cache reclaim them.
   */
  public LarderConfiguration<K, V> setTimerEnabled(boolean enabled) {
    return change(() -> timerEnabled = enabled);
  }

  /** Returns whether settings that name the cache may also make it; true by default. */
  public boolean isDeclare() {
    return !undeclared;
  }

  /**
   * With false, settings that name the cache only tune it: once it has been closed, {@code
   * getCache} does not make it again without this configuration. To keep {@code getCache} from
   * making it in the first place, use the setting {@code declare}.
   */
  public LarderConfiguration<K, V> setDeclare(boolean declare) {
    return change(() -> undeclared = !declare);
  }

  /** Returns the size in bytes of the tier off the heap, if there is one. */
  public OptionalLong getOffHeapSize() {
    return tier.offHeapSize == 0 ? OptionalLong.empty() : OptionalLong.of(tier.offHeapSize);
  }

  /**
   * Keeps every entry in direct memory, of which it takes up to so many bytes. It needs {@code
   * larder-offheap}. 0 means no such tier.
   */
  public LarderConfiguration<K, V> setOffHeapSize(long bytes) {
    checkBound(bytes, "off-heap size");
    return change(() -> tier.offHeapSize = bytes);
  }

  /** Returns the directory of the disk tier, if there is one. */
  public Optional<Path> getDiskDirectory() {
    return Optional.ofNullable(tier.diskDirectory).map(Path::of);
  }

  /**
   * Keeps every entry on disk, under this directory. It needs {@code larder-disk}. Null means no
   * disk tier.
   */
  public LarderConfiguration<K, V> setDiskDirectory(@Nullable Path directory) {
    return change(() -> tier.diskDirectory = directory == null ? null : directory.toString());
  }

  /** Returns the bound on the disk tier's bytes, or {@link Long#MAX_VALUE}. */
  public long getDiskSize() {
    return tier.diskSize;
  }

  /** Bounds the bytes that the disk tier takes. */
  public LarderConfiguration<K, V> setDiskSize(long bytes) {
    checkBound(bytes, "disk size");
    return change(() -> tier.diskSize = bytes);
  }

  /** Returns the bound on the disk tier's entries, or {@link Long#MAX_VALUE}. */
  public long getDiskEntries() {
    return tier.diskEntries;
  }

  /** Bounds the number of entries in the disk tier. */
  public LarderConfiguration<K, V> setDiskEntries(long entries) {
    checkBound(entries, "number of entries on disk");
    return change(() -> tier.diskEntries = entries);
  }

  /** Returns whether the disk tier outlasts the cache; false by default. */
  public boolean isDiskPersistent() {
    return tier.diskPersistent;
  }

  /** Keeps the disk tier over a restart or a crash. */
  public LarderConfiguration<K, V> setDiskPersistent(boolean persistent) {
    return change(() -> tier.diskPersistent = persistent);
  }

  /** Returns the URI of the Redis tier, with any password in it, if there is one. */
  public Optional<String> getRedisUri() {
    return Optional.ofNullable(tier.redisUri);
  }

  /**
   * Keeps every entry in Redis, shared with other nodes. It needs {@code larder-redis}. Null means
   * no Redis tier.
   */
  public LarderConfiguration<K, V> setRedisUri(@Nullable String uri) {
    return change(() -> tier.redisUri = uri);
  }

  /** Returns what the cache's keys in Redis begin with; {@code larder:} by default. */
  public String getRedisPrefix() {
    return tier.redisPrefix;
  }

  /**
   * Sets the prefix, which may hold no brace. Caches of one prefix and name share their entries.
   */
  public LarderConfiguration<K, V> setRedisPrefix(String prefix) {
    if (prefix.contains("{") || prefix.contains("}")) {
      throw new IllegalArgumentException("A Redis prefix cannot hold a brace: " + prefix);
    }
    return change(() -> tier.redisPrefix = prefix);
  }

  /** Returns how long a call waits for Redis; two seconds by default. */
  public Duration getRedisTimeout() {
    return tier.redisTimeout;
  }

  /** Sets how long a call waits for Redis, from a millisecond to a day. */
  public LarderConfiguration<K, V> setRedisTimeout(Duration timeout) {
    if (timeout.compareTo(Duration.ofMillis(1)) < 0 || timeout.compareTo(Duration.ofDays(1)) > 0) {
      throw new IllegalArgumentException("A Redis timeout must be from a millisecond to a day");
    }
    return change(() -> tier.redisTimeout = timeout);
  }

  /** Returns what supplies the credentials for Redis, if not its URI and the JVM alone. */
  public Optional<RedisCredentials> getRedisCredentials() {
    return Optional.ofNullable(tier.redisCredentials);
  }

  /** Sets what supplies passwords, trusted certificates and a client certificate for Redis. */
  public LarderConfiguration<K, V> setRedisCredentials(RedisCredentials credentials) {
    return change(() -> tier.redisCredentials = requireNonNull(credentials, "credentials"));
  }

  /** Returns the patterns for the classes that may be read back from the tier, if any were set. */
  public Optional<String> getAllowedClasses() {
    return Optional.ofNullable(tier.allowedClasses);
  }

  /**
   * Sets {@link java.io.ObjectInputFilter} patterns for the classes that may be read back from the
   * tier. A class that they leave undecided must be a declared type, or a JDK value or collection.
   * Without patterns, a tier off the heap or on disk reads any class.
   */
  public LarderConfiguration<K, V> setAllowedClasses(String patterns) {
    AllowedClasses.checkSyntax(patterns);
    return change(() -> tier.allowedClasses = patterns);
  }

  @Override
  public LarderConfiguration<K, V> setTypes(Class<K> keyType, Class<V> valueType) {
    return change(() -> super.setTypes(keyType, valueType));
  }

  @Override
  public Iterable<CacheEntryListenerConfiguration<K, V>> getCacheEntryListenerConfigurations() {
    return Collections.unmodifiableSet(listenerConfigurations);
  }

  @Override
  public LarderConfiguration<K, V> addCacheEntryListenerConfiguration(
      CacheEntryListenerConfiguration<K, V> listener) {
    return change(() -> super.addCacheEntryListenerConfiguration(listener));
  }

  @Override
  public LarderConfiguration<K, V> removeCacheEntryListenerConfiguration(
      CacheEntryListenerConfiguration<K, V> listener) {
    return change(() -> super.removeCacheEntryListenerConfiguration(listener));
  }

  @Override
  public LarderConfiguration<K, V> setCacheLoaderFactory(
      @Nullable Factory<? extends CacheLoader<K, V>> factory) {
    return change(() -> super.setCacheLoaderFactory(factory));
  }

  @Override
  public LarderConfiguration<K, V> setCacheWriterFactory(
      @Nullable Factory<? extends CacheWriter<? super K, ? super V>> factory) {
    return change(() -> super.setCacheWriterFactory(factory));
  }

  @Override
  public LarderConfiguration<K, V> setExpiryPolicyFactory(
      @Nullable Factory<? extends ExpiryPolicy> factory) {
    return change(() -> super.setExpiryPolicyFactory(factory));
  }

  @Override
  public LarderConfiguration<K, V> setReadThrough(boolean enabled) {
    return change(() -> super.setReadThrough(enabled));
  }

  @Override
  public LarderConfiguration<K, V> setWriteThrough(boolean enabled) {
    return change(() -> super.setWriteThrough(enabled));
  }

  @Override
  public LarderConfiguration<K, V> setStoreByValue(boolean enabled) {
    return change(() -> super.setStoreByValue(enabled));
  }

  @Override
  public LarderConfiguration<K, V> setStatisticsEnabled(boolean enabled) {
    return change(() -> super.setStatisticsEnabled(enabled));
  }

  @Override
  public LarderConfiguration<K, V> setManagementEnabled(boolean enabled) {
    return change(() -> super.setManagementEnabled(enabled));
  }

  /** A plain {@code MutableConfiguration} is taken to have Larder's default options. */
  @Override
  public boolean equals(@Nullable Object object) {
    return super.equals(object)
        && options()
            .equals(
                object instanceof LarderConfiguration<?, ?> other
                    ? other.options()
                    : new LarderConfiguration<>().options());
  }

  /** Leaves out Larder's options, to agree with a plain {@code MutableConfiguration}. */
  @Override
  @SuppressWarnings("RedundantOverride")
  public int hashCode() {
    return super.hashCode();
  }

  private List<@Nullable Object> options() {
    return Arrays.asList(
        maximumSize,
        maximumWeight,
        maximumMemory,
        weigher,
        evictionPolicy,
        refreshAfterWrite,
        expireAfterWrite,
        expireAfterAccess,
        staleIfError,
        loadTimeout,
        cacheAbsent,
        expiryJitter,
        refreshBatchSize,
        refreshByCaller,
        coarseClock,
        copier,
        codec,
        ticker,
        executor,
        timer,
        timerEnabled,
        undeclared,
        tier.values());
  }

  private LarderConfiguration<K, V> change(Runnable change) {
    if (immutable) {
      throw new UnsupportedOperationException(
          "This configuration is immutable; copy it with new LarderConfiguration<>(configuration)");
    }
    change.run();
    return this;
  }

  private static void checkBound(long bound, String kind) {
    if (bound < 0) {
      throw new IllegalArgumentException("The maximum " + kind + " cannot be negative: " + bound);
    }
  }

  private static void checkPositive(@Nullable Duration duration, String what) {
    if (duration != null && (duration.isNegative() || duration.isZero())) {
      throw new IllegalArgumentException(what + " must be positive: " + duration);
    }
  }

  private static void checkLifetime(@Nullable Duration lifetime) {
    if (lifetime != null && lifetime.isNegative()) {
      throw new IllegalArgumentException("A lifetime cannot be negative: " + lifetime);
    }
  }
}
