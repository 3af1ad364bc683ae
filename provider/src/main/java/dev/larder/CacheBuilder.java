package dev.larder;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.larder.internal.engine.Options;
import dev.larder.internal.engine.segment.Retention;
import dev.larder.internal.engine.segment.Strength;
import dev.larder.internal.eviction.Order;
import dev.larder.internal.expiry.FixedLifetimes;
import dev.larder.internal.expiry.Jitter;
import dev.larder.internal.expiry.JitteredLifetimes;
import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.facade.EntryLifetimes;
import dev.larder.internal.facade.Loaders;
import dev.larder.internal.facade.NativeAsyncLoadingCache;
import dev.larder.internal.facade.NativeCache;
import dev.larder.internal.facade.NativeLoadingCache;
import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.threads.Workers;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Builds a {@link Cache}, a {@link LoadingCache} or an {@link AsyncLoadingCache}. With no options,
 * the cache is unbounded and its entries never expire. A builder can build any number of
 * independent caches.
 *
 * <p>Setting an option twice, or two that exclude each other, throws {@link IllegalStateException}.
 * A negative number or duration throws {@link IllegalArgumentException}.
 */
public final class CacheBuilder<K, V> {
  private @Nullable String name;
  private @Nullable Integer initialCapacity;
  private @Nullable Integer concurrencyLevel;
  private @Nullable Long maximumSize;
  private @Nullable Long maximumWeight;
  private @Nullable Long maximumMemory;
  private @Nullable Weigher<? super K, ? super V> weigher;
  private @Nullable EvictionPolicy evictionPolicy;
  private @Nullable Duration afterWrite;
  private @Nullable Duration afterAccess;
  private @Nullable BiFunction<? super K, ? super V, Duration> perEntry;
  private @Nullable Duration refresh;
  private @Nullable Duration staleIfError;
  private @Nullable Duration loadTimeout;
  private @Nullable Duration cacheAbsent;
  private @Nullable Double jitter;
  private @Nullable Integer refreshBatchSize;
  private @Nullable Strength keys;
  private @Nullable Strength values;
  private @Nullable RemovalListener<? super K, ? super V> listener;
  private @Nullable Ticker ticker;
  private @Nullable Executor executor;
  private @Nullable ScheduledExecutorService timer;
  private boolean withoutTimer;
  private boolean recordStats;

  /** A specification may leave out the bound that the code's weigher is for. */
  private boolean fromSpec;

  private CacheBuilder() {}

  /** Returns a builder with no options set. */
  public static CacheBuilder<Object, Object> newBuilder() {
    return new CacheBuilder<>();
  }

  /** Returns a builder with the options of a specification; see {@link CacheBuilderSpec}. */
  public static CacheBuilder<Object, Object> from(String spec) {
    return from(CacheBuilderSpec.parse(spec));
  }

  /** Returns a builder with the options of a specification. */
  public static CacheBuilder<Object, Object> from(CacheBuilderSpec spec) {
    CacheBuilder<Object, Object> builder = newBuilder();
    spec.applyTo(builder);
    builder.fromSpec = true;
    return builder;
  }

  /** Gives the cache a name for its log lines and Flight Recorder events. It need not be unique. */
  public CacheBuilder<K, V> name(String cacheName) {
    name = once(name, cacheName, "name");
    return this;
  }

  /** Makes room up front for this many entries, or for the maximum size if that is less. */
  public CacheBuilder<K, V> initialCapacity(int entries) {
    checkAtLeast(0, entries, "initialCapacity");
    initialCapacity = once(initialCapacity, entries, "initialCapacity");
    return this;
  }

  /** Hints at how many threads write at once. With 1, the cache has one segment. */
  public CacheBuilder<K, V> concurrencyLevel(int threads) {
    checkAtLeast(1, threads, "concurrencyLevel");
    concurrencyLevel = once(concurrencyLevel, threads, "concurrencyLevel");
    return this;
  }

  /**
   * Bounds the number of entries. Nothing is evicted below it, and it holds when a write returns.
   */
  public CacheBuilder<K, V> maximumSize(long size) {
    checkState(maximumWeight == null && weigher == null, "maximumSize cannot be used with weights");
    checkState(maximumMemory == null, "maximumSize cannot be used with maximumMemory");
    checkAtLeast(0, size, "maximumSize");
    maximumSize = once(maximumSize, size, "maximumSize");
    return this;
  }

  /** Bounds the total weight of the entries, which needs a {@link #weigher}. */
  public CacheBuilder<K, V> maximumWeight(long weight) {
    checkState(maximumSize == null, "maximumWeight cannot be used with maximumSize");
    checkState(maximumMemory == null, "maximumWeight cannot be used with maximumMemory");
    checkAtLeast(0, weight, "maximumWeight");
    maximumWeight = once(maximumWeight, weight, "maximumWeight");
    return this;
  }

  /**
   * Bounds the estimated bytes of the keys, the values and the cache's own nodes. A value is
   * measured when it is stored, so what is added to it later does not count.
   */
  public CacheBuilder<K, V> maximumMemory(long bytes) {
    checkState(
        maximumSize == null && maximumWeight == null && weigher == null,
        "maximumMemory cannot be used with maximumSize or weights");
    checkAtLeast(0, bytes, "maximumMemory");
    maximumMemory = once(maximumMemory, bytes, "maximumMemory");
    return this;
  }

  /**
   * Says what entries weigh, for {@link #maximumWeight}. Go on with the builder that it returns.
   */
  public <K1 extends K, V1 extends V> CacheBuilder<K1, V1> weigher(
      Weigher<? super K1, ? super V1> entryWeigher) {
    checkState(fromSpec || maximumSize == null, "weigher cannot be used with maximumSize");
    checkState(fromSpec || maximumMemory == null, "weigher cannot be used with maximumMemory");
    CacheBuilder<K1, V1> self = narrow();
    self.weigher = once(self.weigher, entryWeigher, "weigher");
    return self;
  }

  /** Chooses which entries a full cache gives up. */
  public CacheBuilder<K, V> evictionPolicy(EvictionPolicy policy) {
    evictionPolicy = once(evictionPolicy, policy, "evictionPolicy");
    return this;
  }

  /** Expires an entry this long after its value was stored. */
  public CacheBuilder<K, V> expireAfterWrite(Duration duration) {
    afterWrite = once(afterWrite, fixedLifetime(duration), "expireAfterWrite");
    return this;
  }

  /** Does {@link #expireAfterWrite(Duration)}. */
  public CacheBuilder<K, V> expireAfterWrite(long duration, TimeUnit unit) {
    return expireAfterWrite(Duration.ofNanos(unit.toNanos(duration)));
  }

  /**
   * Expires an entry this long after it was last read or written. Together with {@link
   * #expireAfterWrite(Duration)}, the earlier deadline wins.
   */
  public CacheBuilder<K, V> expireAfterAccess(Duration duration) {
    afterAccess = once(afterAccess, fixedLifetime(duration), "expireAfterAccess");
    return this;
  }

  /** Does {@link #expireAfterAccess(Duration)}. */
  public CacheBuilder<K, V> expireAfterAccess(long duration, TimeUnit unit) {
    return expireAfterAccess(Duration.ofNanos(unit.toNanos(duration)));
  }

  private Duration fixedLifetime(Duration duration) {
    checkState(perEntry == null, "A fixed lifetime cannot be used with expireAfter");
    checkAtLeast(0, Lifetimes.nanos(duration), "A lifetime");
    return duration;
  }

  /**
   * Gives each value a lifetime of its own when it is stored, in place of the fixed ones. With zero
   * or less, the value is not cached. Go on with the builder that this returns.
   */
  public <K1 extends K, V1 extends V> CacheBuilder<K1, V1> expireAfter(
      BiFunction<? super K1, ? super V1, Duration> lifetime) {
    checkState(
        afterWrite == null && afterAccess == null,
        "expireAfter cannot be used with a fixed lifetime");
    CacheBuilder<K1, V1> self = narrow();
    self.perEntry = once(self.perEntry, lifetime, "expireAfter");
    return self;
  }

  /**
   * Has a read start a {@linkplain LoadingCache#refresh refresh} if the value is older than this.
   * An entry that nobody reads is not refreshed, and expiry applies regardless.
   */
  public CacheBuilder<K, V> refreshAfterWrite(Duration duration) {
    checkAtLeast(1, Lifetimes.nanos(duration), "refreshAfterWrite, in nanoseconds,");
    refresh = once(refresh, duration, "refreshAfterWrite");
    return this;
  }

  /** Does {@link #refreshAfterWrite(Duration)}. */
  public CacheBuilder<K, V> refreshAfterWrite(long duration, TimeUnit unit) {
    return refreshAfterWrite(Duration.ofNanos(unit.toNanos(duration)));
  }

  /**
   * Has refreshes that fall due together go to the loader's {@code loadAll}, so many at a time. It
   * needs {@link #refreshAfterWrite(Duration)}.
   */
  public CacheBuilder<K, V> refreshBatchSize(int keyCount) {
    checkAtLeast(1, keyCount, "refreshBatchSize");
    refreshBatchSize = once(refreshBatchSize, keyCount, "refreshBatchSize");
    return this;
  }

  /**
   * Keeps a value for this long after it has expired, for a read whose load fails or times out. The
   * source is then asked again at growing intervals. It needs a lifetime.
   */
  public CacheBuilder<K, V> staleIfError(Duration duration) {
    staleIfError = once(staleIfError, positive(duration, "staleIfError"), "staleIfError");
    return this;
  }

  /**
   * Fails a load that takes longer, with a {@link java.util.concurrent.TimeoutException} as the
   * cause. A loader that blocks then runs on another thread, without the caller's thread-locals.
   */
  public CacheBuilder<K, V> loadTimeout(Duration duration) {
    loadTimeout = once(loadTimeout, positive(duration, "loadTimeout"), "loadTimeout");
    return this;
  }

  /** Does not load a key again for this long after a load has found no value for it. */
  public CacheBuilder<K, V> cacheAbsent(Duration duration) {
    cacheAbsent = once(cacheAbsent, positive(duration, "cacheAbsent"), "cacheAbsent");
    return this;
  }

  private static Duration positive(Duration duration, String option) {
    if (requireNonNull(duration, option).isNegative() || duration.isZero()) {
      throw new IllegalArgumentException(option + " must be above zero, not " + duration);
    }
    return duration;
  }

  /**
   * Shortens each lifetime after a write, and each age for a refresh, at random.
   *
   * @param share the most that is taken off, from 0 to below 1: 0.1 for 10%
   */
  public CacheBuilder<K, V> expiryJitter(double share) {
    jitter = once(jitter, Jitter.checked(share), "expiryJitter");
    return this;
  }

  /**
   * Holds keys weakly, and <b>compares them by identity</b>. A value that refers to its own key
   * keeps the entry alive, unless values are weak too.
   */
  public CacheBuilder<K, V> weakKeys() {
    keys = once(keys, Strength.WEAK, "weakKeys");
    return this;
  }

  /** Holds values weakly, and compares them by identity. */
  public CacheBuilder<K, V> weakValues() {
    values = once(values, Strength.WEAK, "weakValues or softValues");
    return this;
  }

  /** Holds values until memory runs short, and compares them by identity. */
  public CacheBuilder<K, V> softValues() {
    values = once(values, Strength.SOFT, "weakValues or softValues");
    return this;
  }

  /** Sets who hears of values that leave. Go on with the builder that this returns. */
  public <K1 extends K, V1 extends V> CacheBuilder<K1, V1> removalListener(
      RemovalListener<? super K1, ? super V1> removalListener) {
    CacheBuilder<K1, V1> self = narrow();
    self.listener = once(self.listener, removalListener, "removalListener");
    return self;
  }

  /** Sets the clock for expiry and refresh. */
  public CacheBuilder<K, V> ticker(Ticker clock) {
    ticker = once(ticker, clock, "ticker");
    return this;
  }

  /**
   * Sets what runs refreshes, and the removal listener for entries that the timer finds. With
   * {@code Runnable::run}, a refresh runs on the thread that starts it. Without an executor, up to
   * 32 refreshes of the cache run at once on Larder's threads.
   */
  public CacheBuilder<K, V> executor(Executor tasks) {
    executor = once(executor, tasks, "executor");
    return this;
  }

  /** Sets the timer that reclaims expired and collected entries, in place of the shared one. */
  public CacheBuilder<K, V> timer(ScheduledExecutorService scheduler) {
    checkState(!withoutTimer, "timer cannot be used with withoutTimer");
    timer = once(timer, scheduler, "timer");
    return this;
  }

  /**
   * Leaves reclaiming to ordinary calls and {@link Cache#cleanUp}. Such a cache starts no thread,
   * except to refresh, to time a load out, or for an asynchronous call that has to wait.
   */
  public CacheBuilder<K, V> withoutTimer() {
    checkState(timer == null, "withoutTimer cannot be used with timer");
    withoutTimer = true;
    return this;
  }

  /** Turns on the counters behind {@link Cache#stats}. */
  public CacheBuilder<K, V> recordStats() {
    recordStats = true;
    return this;
  }

  /** Builds a cache with no loader. */
  public <K1 extends K, V1 extends V> Cache<K1, V1> build() {
    checkState(refresh == null, "refreshAfterWrite needs a loader");
    return new NativeCache<>(this.<K1, V1>options(), listener);
  }

  /** Builds a cache that loads what it lacks. */
  public <K1 extends K, V1 extends V> LoadingCache<K1, V1> build(
      CacheLoader<? super K1, V1> loader) {
    checkBatches(Loaders.hasLoadAll(requireNonNull(loader, "loader")));
    return new NativeLoadingCache<>(this.<K1, V1>options(), listener, loader);
  }

  /** Builds a cache that loads what it lacks, and whose calls do not block. */
  public <K1 extends K, V1 extends V> AsyncLoadingCache<K1, V1> buildAsync(
      AsyncCacheLoader<? super K1, V1> loader) {
    checkBatches(Loaders.hasAsyncLoadAll(requireNonNull(loader, "loader")));
    return NativeAsyncLoadingCache.of(this.<K1, V1>options(), listener, loader);
  }

  private void checkBatches(boolean hasLoadAll) {
    checkState(
        refreshBatchSize == null || refresh == null || hasLoadAll,
        "refreshBatchSize needs a loader that overrides loadAll");
  }

  private <K1 extends K, V1 extends V> Options<K1, V1> options() {
    Options<K1, V1> options = new Options<>();
    options.name = requireNonNullElse(name, options.name);
    if (maximumWeight != null) {
      checkState(weigher != null, "maximumWeight needs a weigher");
      options.maximum = maximumWeight;
      options.weigher = requireNonNull(weigher)::weigh;
    } else if (weigher != null) {
      checkState(fromSpec, "weigher needs a maximumWeight");
      new CacheLog(options.name)
          .warn("The weigher is ignored, as the specification has no maximumWeight", null);
    }
    options.maximum = requireNonNullElse(maximumSize, options.maximum);
    options.maximum = requireNonNullElse(maximumMemory, options.maximum);
    options.weighsBytes = maximumMemory != null;
    options.initialCapacity = requireNonNullElse(initialCapacity, options.initialCapacity);
    options.concurrencyLevel = requireNonNullElse(concurrencyLevel, options.concurrencyLevel);
    options.order = evictionPolicy == null ? options.order : Order.valueOf(evictionPolicy.name());
    options.lifetimes =
        perEntry != null
            ? new EntryLifetimes<>(perEntry)
            : FixedLifetimes.after(nanosOrForever(afterWrite), nanosOrForever(afterAccess));
    options.refreshAfter = nanosOrForever(refresh);
    addLoading(options);
    options.weakKeys = keys != null;
    options.values = requireNonNullElse(values, options.values);
    options.ticker = ticker == null ? options.ticker : ticker::read;
    options.workers = Workers.inCallersContext(executor);
    if (withoutTimer || timer != null) {
      options.timer = timer;
    }
    options.counting = recordStats;
    return options;
  }

  private void addLoading(Options<?, ?> options) {
    options.expectsValues = true;
    options.retention = Retention.of(staleIfError, cacheAbsent);
    options.loadTimeout = nanosOrForever(loadTimeout);
    options.jitter = requireNonNullElse(jitter, options.jitter);
    options.refreshBatch = requireNonNullElse(refreshBatchSize, options.refreshBatch);
    checkState(
        staleIfError == null || !options.lifetimes.isEternal(),
        "staleIfError needs a lifetime: expireAfterWrite, expireAfterAccess or expireAfter");
    checkState(
        options.jitter == 0 || refresh != null || JitteredLifetimes.affects(options.lifetimes),
        "expiryJitter needs a time to shorten: expireAfterWrite, expireAfter or refreshAfterWrite");
    checkState(
        refreshBatchSize == null || refresh != null, "refreshBatchSize needs refreshAfterWrite");
  }

  private static long nanosOrForever(@Nullable Duration duration) {
    return duration == null ? Lifetimes.FOREVER : Lifetimes.nanos(duration);
  }

  @SuppressWarnings("unchecked") // every field takes supertypes of K and V
  private <K1 extends K, V1 extends V> CacheBuilder<K1, V1> narrow() {
    return (CacheBuilder<K1, V1>) this;
  }

  private static <T> T once(@Nullable Object current, T value, String option) {
    checkState(current == null, option + " is already set");
    return requireNonNull(value, option);
  }

  private static void checkState(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalStateException(otherwise);
    }
  }

  private static void checkAtLeast(long least, long value, String option) {
    if (value < least) {
      throw new IllegalArgumentException(option + " must be at least " + least + ", not " + value);
    }
  }
}
