package dev.larder.guava;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.common.base.Ticker;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilderSpec;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.cache.RemovalListener;
import com.google.common.cache.Weigher;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/**
 * Stands in for {@link com.google.common.cache.CacheBuilder}: it has the same methods, takes and
 * returns Guava's types, and its caches throw Guava's exceptions. Larder holds the entries.
 *
 * <p>Setting an option twice, or two that exclude each other, throws {@link IllegalStateException}.
 * A number or duration that is out of range throws {@link IllegalArgumentException}. A builder can
 * build any number of independent caches, and a later option does not reach an earlier cache.
 *
 * <p>A cache is serializable if its loader, weigher, listener and ticker are. The copy has the same
 * options and no entries.
 */
public final class CacheBuilder<K, V> {
  /**
   * Sees each option first and never builds, so that what is refused, and in what words, follows
   * the application's own version of Guava.
   */
  private final com.google.common.cache.CacheBuilder<Object, Object> rules;

  private final Settings<K, V> settings = new Settings<>();

  /** A specification may leave out the bound that the code's weigher is for. */
  private final boolean fromSpec;

  private CacheBuilder(
      com.google.common.cache.CacheBuilder<Object, Object> rules, boolean fromSpec) {
    this.rules = rules;
    this.fromSpec = fromSpec;
  }

  /** Returns a builder with no options set: its caches are unbounded, and nothing expires. */
  public static CacheBuilder<Object, Object> newBuilder() {
    return new CacheBuilder<>(
        com.google.common.cache.CacheBuilder.newBuilder(), /* fromSpec= */ false);
  }

  /** Returns a builder with the options of a specification. */
  public static CacheBuilder<Object, Object> from(CacheBuilderSpec spec) {
    CacheBuilder<Object, Object> builder =
        new CacheBuilder<>(com.google.common.cache.CacheBuilder.from(spec), /* fromSpec= */ true);
    SpecReader.read(spec, builder.settings);
    return builder;
  }

  /** Returns a builder with the options in some text; see {@link CacheBuilderSpec}. */
  public static CacheBuilder<Object, Object> from(String spec) {
    return from(CacheBuilderSpec.parse(spec));
  }

  /** Makes room up front for this many entries, or for the maximum size if that is less. */
  public CacheBuilder<K, V> initialCapacity(int initialCapacity) {
    rules.initialCapacity(initialCapacity);
    settings.initialCapacity = initialCapacity;
    return this;
  }

  /** Hints at how many threads write at once. */
  public CacheBuilder<K, V> concurrencyLevel(int concurrencyLevel) {
    rules.concurrencyLevel(concurrencyLevel);
    settings.concurrencyLevel = concurrencyLevel;
    return this;
  }

  /**
   * Bounds the number of entries. Nothing is evicted below it. Larder's adaptive policy chooses
   * what goes, which need not be the entry that was used least recently.
   */
  public CacheBuilder<K, V> maximumSize(long maximumSize) {
    rules.maximumSize(maximumSize);
    settings.maximumSize = maximumSize;
    return this;
  }

  /** Bounds the total weight of the entries, which needs a {@link #weigher}. */
  public CacheBuilder<K, V> maximumWeight(long maximumWeight) {
    rules.maximumWeight(maximumWeight);
    settings.maximumWeight = maximumWeight;
    return this;
  }

  /**
   * Says what entries weigh, for {@link #maximumWeight}. Go on with the builder that it returns.
   */
  public <K1 extends K, V1 extends V> CacheBuilder<K1, V1> weigher(
      Weigher<? super K1, ? super V1> weigher) {
    rules.<K1, V1>weigher(weigher);
    CacheBuilder<K1, V1> self = narrow();
    self.settings.weigher = weigher;
    return self;
  }

  /** Holds keys weakly, and <b>compares them by identity</b>. */
  public CacheBuilder<K, V> weakKeys() {
    rules.weakKeys();
    settings.weakKeys = true;
    return this;
  }

  /** Holds values weakly, and compares them by identity. */
  public CacheBuilder<K, V> weakValues() {
    rules.weakValues();
    settings.weakValues = true;
    return this;
  }

  /** Holds values until memory runs short, and compares them by identity. */
  public CacheBuilder<K, V> softValues() {
    rules.softValues();
    settings.softValues = true;
    return this;
  }

  /** Expires an entry this long after its value was stored. With zero, nothing is kept. */
  public CacheBuilder<K, V> expireAfterWrite(Duration duration) {
    return expireAfterWrite(NANOSECONDS.convert(duration), NANOSECONDS);
  }

  /** Does {@link #expireAfterWrite(Duration)}. */
  @SuppressWarnings("deprecation") // the only form that every Guava has
  public CacheBuilder<K, V> expireAfterWrite(long duration, TimeUnit unit) {
    rules.expireAfterWrite(duration, unit);
    settings.afterWrite = Settings.duration(duration, unit);
    return this;
  }

  /** Expires an entry this long after it was last read or written. With zero, nothing is kept. */
  public CacheBuilder<K, V> expireAfterAccess(Duration duration) {
    return expireAfterAccess(NANOSECONDS.convert(duration), NANOSECONDS);
  }

  /** Does {@link #expireAfterAccess(Duration)}. */
  @SuppressWarnings("deprecation") // the only form that every Guava has
  public CacheBuilder<K, V> expireAfterAccess(long duration, TimeUnit unit) {
    rules.expireAfterAccess(duration, unit);
    settings.afterAccess = Settings.duration(duration, unit);
    return this;
  }

  /**
   * Has a read of a value that is older than this call {@link CacheLoader#reload}, on the reader's
   * thread. The reader gets the new value if the future is done at once, and else the old one.
   */
  public CacheBuilder<K, V> refreshAfterWrite(Duration duration) {
    return refreshAfterWrite(NANOSECONDS.convert(duration), NANOSECONDS);
  }

  /** Does {@link #refreshAfterWrite(Duration)}. */
  @SuppressWarnings("deprecation") // the only form that every Guava has
  public CacheBuilder<K, V> refreshAfterWrite(long duration, TimeUnit unit) {
    rules.refreshAfterWrite(duration, unit);
    settings.refresh = Settings.duration(duration, unit);
    return this;
  }

  /** Sets the clock for expiry and refresh. A background thread may read it too. */
  public CacheBuilder<K, V> ticker(Ticker ticker) {
    rules.ticker(ticker);
    settings.ticker = ticker == Ticker.systemTicker() ? null : ticker;
    return this;
  }

  /**
   * Sets who hears of values that leave. It runs on the thread that caused or noticed the removal,
   * which can be a background thread if entries expire. Go on with the builder that this returns.
   */
  public <K1 extends K, V1 extends V> CacheBuilder<K1, V1> removalListener(
      RemovalListener<? super K1, ? super V1> listener) {
    var unused = rules.<K1, V1>removalListener(listener);
    CacheBuilder<K1, V1> self = narrow();
    self.settings.listener = listener;
    return self;
  }

  /** Turns on the counters behind {@link Cache#stats}. */
  public CacheBuilder<K, V> recordStats() {
    rules.recordStats();
    settings.recordStats = true;
    return this;
  }

  /** Evicts in Guava's order and starts no thread, so that tests can compare the two in step. */
  CacheBuilder<K, V> repeatable() {
    settings.repeatable = true;
    return this;
  }

  /** Builds a cache that loads what it lacks. */
  public <K1 extends K, V1 extends V> LoadingCache<K1, V1> build(
      CacheLoader<? super K1, V1> loader) {
    checkWeights();
    return Assembly.loadingCache(new Settings<K1, V1>(settings), requireNonNull(loader, "loader"));
  }

  /** Builds a cache with no loader. */
  public <K1 extends K, V1 extends V> Cache<K1, V1> build() {
    checkWeights();
    if (settings.refresh != null) {
      throw new IllegalStateException("refreshAfterWrite needs a loader");
    }
    return Assembly.cache(new Settings<K1, V1>(settings));
  }

  private void checkWeights() {
    if (settings.maximumWeight != null && settings.weigher == null) {
      throw new IllegalStateException("maximumWeight needs a weigher");
    }
    if (settings.maximumWeight == null && settings.weigher != null) {
      if (!fromSpec) {
        throw new IllegalStateException("weigher needs a maximumWeight");
      }
      System.getLogger("dev.larder")
          .log(
              System.Logger.Level.WARNING,
              "The weigher is ignored, as the specification has no maximumWeight");
    }
  }

  @SuppressWarnings("unchecked") // the settings only take supertypes of K and V
  private <K1 extends K, V1 extends V> CacheBuilder<K1, V1> narrow() {
    return (CacheBuilder<K1, V1>) this;
  }

  /** Describes the options as Guava's builder does. */
  @Override
  public String toString() {
    return rules.toString();
  }
}
