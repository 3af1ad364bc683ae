package dev.larder.internal.settings;

import static java.util.Objects.requireNonNull;

import dev.larder.EvictionPolicy;
import dev.larder.Weigher;
import dev.larder.internal.threads.Failures;
import dev.larder.internal.tier.TierKind;
import dev.larder.jcache.Codec;
import dev.larder.jcache.Copier;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.jcache.RedisCredentials;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.expiry.EternalExpiryPolicy;
import org.jspecify.annotations.Nullable;

/** Merges the rules that match one cache into the configuration that the code gave it. */
final class Merge {
  private static final LarderConfiguration<?, ?> DEFAULTS =
      new LarderConfiguration<>().immutableCopy();

  private final String cache;
  private final LarderConfiguration<Object, Object> configuration;
  private final ClassLoader loader;
  private final boolean overDefaults;
  private final Map<Setting, Rule> winners = new EnumMap<>(Setting.class);

  @SuppressWarnings("unchecked") // settings name classes, whose type arguments cannot be checked
  Merge(
      String cache,
      LarderConfiguration<?, ?> configuration,
      ClassLoader loader,
      boolean overDefaults) {
    this.overDefaults = overDefaults;
    this.cache = cache;
    this.configuration = (LarderConfiguration<Object, Object>) configuration;
    this.loader = loader;
  }

  /** Takes rules strongest first. An exact name beats the code; a pattern only fills a gap. */
  void offer(Rule rule) {
    Setting setting = rule.setting();
    if (setting.opensTier() && !winners.containsKey(setting) && isTierTaken(rule)) {
      Failures.log(
          "'%s' passes over the cache '%s', which a stronger setting gives another tier"
              .formatted(rule.line().key(), cache),
          null);
    } else if (rule.isExact() || overDefaults || isAtDefault(setting)) {
      winners.putIfAbsent(setting.isBound() ? Setting.MAXIMUM_SIZE : setting, rule);
    } else if (rule.origin() == Rule.Origin.EHCACHE_3
        && wouldBeatTheCode(rule)
        && !winners.containsKey(setting)) {
      rule.line()
          .warn(
              "gives way to the code's configuration of the cache '%1$s', where in Ehcache it would win; to have it win, set 'larder.%1$s.%2$s'"
                  .formatted(cache, setting.label()));
    }
  }

  /** Ehcache 3 lets its file beat a standard configuration, which is known to differ here. */
  private boolean wouldBeatTheCode(Rule rule) {
    return switch (rule.setting()) {
      case EXPIRE_AFTER_WRITE, EXPIRE_AFTER_ACCESS ->
          !configuration.getExpiryPolicyFactory().equals(EternalExpiryPolicy.factoryOf());
      case STATISTICS, MANAGEMENT -> !Values.flag(rule.line().text());
      default -> false;
    };
  }

  /** A cache has one tier, so a stronger rule for one kind shuts out a weaker one for another. */
  private boolean isTierTaken(Rule rule) {
    return winners.values().stream()
        .anyMatch(
            other ->
                other.setting().opensTier()
                    && (!other.target().equals(rule.target()) || other.origin() != rule.origin())
                    && !Values.isNone(other.line().text()));
  }

  private boolean isAtDefault(Setting setting) {
    var given = configuration;
    boolean eternal = given.getExpiryPolicyFactory().equals(EternalExpiryPolicy.factoryOf());
    return switch (setting) {
      case MAXIMUM_SIZE, MAXIMUM_WEIGHT, MAXIMUM_MEMORY -> !hasBound(given);
      case WEIGHER -> given.getWeigher().isEmpty();
      case EVICTION -> given.getEvictionPolicy() == EvictionPolicy.ADAPTIVE;
      case EXPIRE_AFTER_WRITE -> eternal && given.getExpireAfterWrite().isEmpty();
      case EXPIRE_AFTER_ACCESS -> eternal && given.getExpireAfterAccess().isEmpty();
      case REFRESH_AFTER_WRITE -> given.getRefreshAfterWrite().isEmpty();
      case REFRESH_BATCH_SIZE -> given.getRefreshBatchSize().isEmpty();
      case STALE_IF_ERROR -> given.getStaleIfError().isEmpty();
      case LOAD_TIMEOUT -> given.getLoadTimeout().isEmpty();
      case CACHE_ABSENT -> given.getCacheAbsent().isEmpty();
      case EXPIRY_JITTER -> given.getExpiryJitter() == 0;
      case CLOCK -> !given.isCoarseClock();
      case STORE_BY_VALUE -> given.isStoreByValue();
      case STATISTICS -> !given.isStatisticsEnabled();
      case MANAGEMENT -> !given.isManagementEnabled();
      case READ_THROUGH -> !given.isReadThrough();
      case WRITE_THROUGH -> !given.isWriteThrough();
      case KEY_TYPE -> given.getKeyType() == Object.class;
      case VALUE_TYPE -> given.getValueType() == Object.class;
      case LOADER -> given.getCacheLoaderFactory() == null;
      case WRITER -> given.getCacheWriterFactory() == null;
      case COPIER -> given.getCopier().isEmpty();
      case CODEC -> given.getCodec().isEmpty();
      case LISTENERS -> !given.getCacheEntryListenerConfigurations().iterator().hasNext();
      case DECLARE -> given.isDeclare();
      case OFF_HEAP_SIZE, DISK_DIRECTORY, REDIS_URI -> TierKind.of(given).isEmpty();
      case DISK_SIZE -> given.getDiskSize() == DEFAULTS.getDiskSize();
      case DISK_ENTRIES -> given.getDiskEntries() == DEFAULTS.getDiskEntries();
      case DISK_PERSISTENT -> !given.isDiskPersistent();
      case REDIS_PREFIX -> given.getRedisPrefix().equals(DEFAULTS.getRedisPrefix());
      case REDIS_TIMEOUT -> given.getRedisTimeout().equals(DEFAULTS.getRedisTimeout());
      case REDIS_CREDENTIALS -> given.getRedisCredentials().isEmpty();
      case ALLOWED_CLASSES -> given.getAllowedClasses().isEmpty();
    };
  }

  static boolean hasBound(LarderConfiguration<?, ?> configuration) {
    return configuration.getMaximumSize().isPresent()
        || configuration.getMaximumWeight().isPresent()
        || configuration.getMaximumMemory().isPresent();
  }

  void finish() {
    winners.values().forEach(rule -> apply(rule, rule.setting().parse(rule.line(), loader)));
    applyBound(winners.get(Setting.MAXIMUM_SIZE), winners.get(Setting.WEIGHER));
    var merged = configuration;
    settleTier();
    warnOfIdleRedis();
    demand(
        Setting.READ_THROUGH,
        !merged.isReadThrough() || merged.getCacheLoaderFactory() != null,
        "a loader");
    demand(
        Setting.WRITE_THROUGH,
        !merged.isWriteThrough() || merged.getCacheWriterFactory() != null,
        "a writer");
    settleLoading();
    applyCodec(winners.get(Setting.CODEC));
  }

  private void settleLoading() {
    var merged = configuration;
    pair(
        Setting.REFRESH_AFTER_WRITE,
        merged.isReadThrough()
            || merged.isRefreshByCaller()
            || merged.getRefreshAfterWrite().isEmpty(),
        () -> merged.setRefreshAfterWrite(null),
        "a loader and read-through");
    boolean refreshes = merged.getRefreshAfterWrite().isPresent();
    pair(
        Setting.REFRESH_BATCH_SIZE,
        refreshes && merged.isReadThrough(),
        () -> merged.setRefreshBatchSize(null),
        "refresh-after-write, a loader and read-through");
    pair(
        Setting.STALE_IF_ERROR,
        merged.getStaleIfError().isEmpty() || Expiries.any(merged),
        () -> merged.setStaleIfError(null),
        "a lifetime, such as expire-after-write");
    pair(
        Setting.EXPIRY_JITTER,
        merged.getExpiryJitter() == 0 || refreshes || Expiries.afterWrite(merged),
        () -> merged.setExpiryJitter(0),
        "expire-after-write or refresh-after-write");
  }

  /** Without its partner, a setting is a mistake if given by name. A pattern passes over. */
  private void pair(Setting setting, boolean hasPartner, Runnable unset, String partner) {
    Rule rule = winners.get(setting);
    if (rule != null && !hasPartner) {
      demand(setting, !rule.isExact(), partner);
      unset.run();
    }
  }

  /** The other settings of a tier are idle without it; only one given by name is then a mistake. */
  private void settleTier() {
    boolean disk = configuration.getDiskDirectory().isPresent();
    for (Setting setting :
        List.of(Setting.DISK_SIZE, Setting.DISK_ENTRIES, Setting.DISK_PERSISTENT)) {
      Rule rule = winners.get(setting);
      if (rule != null && !disk) {
        boolean wanted = rule.isExact() && !rule.setting().parse(rule.line(), loader).equals(false);
        demand(
            setting,
            !wanted
                || winners.containsKey(Setting.DISK_DIRECTORY)
                || !TierKind.of(configuration).isEmpty(),
            "a disk-directory");
        if (wanted && configuration.getOffHeapSize().isPresent()) {
          rule.line().warn("has no effect, since the cache '" + cache + "' is off the heap");
        }
        configuration.setDiskPersistent(false);
      }
    }
  }

  private void warnOfIdleRedis() {
    if (configuration.getRedisUri().isPresent()
        || winners.keySet().stream().anyMatch(Setting::opensTier)) {
      return;
    }
    for (Setting setting :
        List.of(Setting.REDIS_PREFIX, Setting.REDIS_TIMEOUT, Setting.REDIS_CREDENTIALS)) {
      Rule rule = winners.get(setting);
      if (rule != null && rule.isExact()) {
        rule.line().warn("has no effect, since the cache '" + cache + "' has no redis-uri");
      }
    }
  }

  private void demand(Setting setting, boolean satisfied, String needed) {
    Rule rule = winners.get(setting);
    if (rule != null && !satisfied) {
      throw rule.line().mistake("the cache also needs " + needed);
    }
  }

  @SuppressWarnings("unchecked") // each setting's parser gives the type that it is cast to
  private void apply(Rule rule, Object value) {
    var to = configuration;
    Line line = rule.line();
    switch (rule.setting()) {
      case MAXIMUM_SIZE, MAXIMUM_WEIGHT, MAXIMUM_MEMORY, WEIGHER, CODEC -> {}
      case EVICTION -> to.setEvictionPolicy((EvictionPolicy) value);
      case EXPIRE_AFTER_WRITE -> to.setExpiryPolicyFactory(null).setExpireAfterWrite(finite(value));
      case EXPIRE_AFTER_ACCESS ->
          to.setExpiryPolicyFactory(null).setExpireAfterAccess(finite(value));
      case REFRESH_AFTER_WRITE -> to.setRefreshAfterWrite(finite(value));
      case REFRESH_BATCH_SIZE -> to.setRefreshBatchSize((Integer) value);
      case STALE_IF_ERROR -> to.setStaleIfError(finite(value));
      case LOAD_TIMEOUT -> to.setLoadTimeout(finite(value));
      case CACHE_ABSENT -> to.setCacheAbsent(finite(value));
      case EXPIRY_JITTER -> to.setExpiryJitter((Double) value);
      case CLOCK -> to.setCoarseClock((Boolean) value);
      case STORE_BY_VALUE -> to.setStoreByValue((Boolean) value);
      case STATISTICS -> to.setStatisticsEnabled((Boolean) value);
      case MANAGEMENT -> to.setManagementEnabled((Boolean) value);
      case READ_THROUGH -> to.setReadThrough((Boolean) value);
      case WRITE_THROUGH -> to.setWriteThrough((Boolean) value);
      case KEY_TYPE -> to.setTypes((Class<Object>) value, to.getValueType());
      case VALUE_TYPE -> to.setTypes(to.getKeyType(), (Class<Object>) value);
      case LOADER -> to.setCacheLoaderFactory(Classes.factory(value, line));
      case WRITER -> to.setCacheWriterFactory(Classes.factory(value, line));
      case COPIER -> to.setCopier(Classes.<Copier>factory(value, line).create());
      case LISTENERS -> ((List<?>) value).forEach(each -> addListener(each, line));
      case DECLARE -> to.setDeclare((Boolean) value);
      case OFF_HEAP_SIZE -> to.setOffHeapSize(value == Values.NONE ? 0 : (Long) value);
      case DISK_DIRECTORY -> to.setDiskDirectory(value == Values.NONE ? null : (Path) value);
      case DISK_SIZE -> to.setDiskSize((Long) value);
      case DISK_ENTRIES -> to.setDiskEntries((Long) value);
      case DISK_PERSISTENT -> to.setDiskPersistent((Boolean) value);
      case REDIS_URI -> to.setRedisUri(value == Values.NONE ? null : (String) value);
      case REDIS_PREFIX -> to.setRedisPrefix((String) value);
      case REDIS_TIMEOUT -> to.setRedisTimeout((Duration) value);
      case REDIS_CREDENTIALS ->
          to.setRedisCredentials(
              new NamedCredentials(Classes.<RedisCredentials>factory(value, line).create()));
      case ALLOWED_CLASSES -> to.setAllowedClasses((String) value);
    }
  }

  /**
   * With no tier, a pattern is idle; an exact name is a mistake, unless the tier is set to none.
   */
  private void applyCodec(@Nullable Rule rule) {
    if (rule == null) {
      return;
    }
    Object value = Setting.CODEC.parse(rule.line(), loader);
    boolean tiered = !TierKind.of(configuration).isEmpty();
    if (value == Values.NONE) {
      configuration.setCodec(null);
    } else if (tiered || rule.isExact()) {
      demand(
          Setting.CODEC,
          tiered || winners.keySet().stream().anyMatch(Setting::opensTier),
          "an off-heap-size, a disk-directory or a redis-uri");
      configuration.setCodec(Classes.<Codec>factory(value, rule.line()).create());
    }
  }

  private void addListener(Object constructor, Line line) {
    configuration.addCacheEntryListenerConfiguration(
        new MutableCacheEntryListenerConfiguration<>(
            Classes.factory(constructor, line),
            null,
            /* isOldValueRequired= */ true,
            /* isSynchronous= */ true));
  }

  /** A weight and its weigher may come from different places, so they are settled together. */
  private void applyBound(@Nullable Rule bound, @Nullable Rule weigherRule) {
    OptionalLong weight = configuration.getMaximumWeight();
    if (bound != null) {
      long maximum = (Long) bound.setting().parse(bound.line(), loader);
      weight =
          bound.setting() == Setting.MAXIMUM_WEIGHT
              ? OptionalLong.of(maximum)
              : OptionalLong.empty();
      if (bound.setting() == Setting.MAXIMUM_MEMORY) {
        configuration.setMaximumMemory(maximum);
      } else if (weight.isEmpty()) {
        configuration.setMaximumSize(maximum);
      }
    }
    if (weight.isEmpty()) {
      // A weigher is let be if a stronger source has chosen another kind of bound for the same
      // name.
      boolean idle =
          weigherRule != null && weigherRule.isExact() && (bound == null || !bound.isExact());
      demand(Setting.WEIGHER, !idle, "a maximum-weight");
      return;
    }
    Weigher<? super Object, ? super Object> weigher = configuration.getWeigher().orElse(null);
    if (weigherRule != null) {
      Object constructor = Setting.WEIGHER.parse(weigherRule.line(), loader);
      weigher = Classes.<Weigher<Object, Object>>factory(constructor, weigherRule.line()).create();
    }
    demand(Setting.MAXIMUM_SIZE, weigher != null, "a weigher");
    configuration.setMaximumWeight(weight.getAsLong(), requireNonNull(weigher));
  }

  private static @Nullable Duration finite(Object duration) {
    return duration.equals(Values.NEVER) ? null : (Duration) duration;
  }
}
