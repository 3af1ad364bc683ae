package dev.larder.internal.jcache;

import dev.larder.internal.engine.Options;
import dev.larder.internal.settings.Values;
import dev.larder.internal.tier.AllowedClasses;
import dev.larder.internal.tier.CodedValues;
import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.TierKind;
import dev.larder.internal.tier.TierProvider;
import dev.larder.jcache.LarderConfiguration;
import java.util.List;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Gives a cache the tier that its configuration asks for. */
final class TierSetup {
  /** How many entries the heap holds in front of a tier, unless a bound says otherwise. */
  private static final long HEAP_ENTRIES = 10_000;

  // In front of direct memory it holds the smaller of one part of each.
  private static final long PARTS_OF_TIER = 32;
  private static final long PARTS_OF_HEAP = 100;

  private TierSetup() {}

  static <K, V> void addTo(
      Options<K, V> options,
      LarderConfiguration<K, V> configuration,
      Manager manager,
      @Nullable CodedValues coded) {
    ClassLoader loader = manager.getClassLoader();
    String name = options.name;
    TierProvider provider = providerFor(name, configuration, loader);
    if (provider == null) {
      return;
    }
    if (options.maximum == Options.UNBOUNDED
        && configuration.getMaximumSize().isEmpty()
        && options.weigher == null
        && !options.weighsBytes) {
      boundHeap(options, configuration);
    }
    Class<?> keyType = CheckedIntake.boxed(configuration.getKeyType());
    Class<?> valueType = CheckedIntake.boxed(configuration.getValueType());
    options.records =
        new Records<>(
            name,
            coded != null ? coded.allowed : allowed(configuration),
            loader,
            coded,
            keyType::isInstance,
            value -> CheckedIntake.isValue(valueType, value));
    options.keepsUnserializable =
        configuration.getRedisUri().isEmpty() && manager.settings.overflows(name);
    options.tier = owner -> provider.open(name, configuration, manager, owner);
  }

  /** Whoever moves a cache off the heap wants little of it there, however large its values are. */
  private static void boundHeap(Options<?, ?> options, LarderConfiguration<?, ?> configuration) {
    long offHeap = configuration.getOffHeapSize().orElse(0);
    options.weighsBytes = offHeap > 0;
    options.maximum =
        offHeap > 0
            ? Math.min(offHeap / PARTS_OF_TIER, Runtime.getRuntime().maxMemory() / PARTS_OF_HEAP)
            : HEAP_ENTRIES;
  }

  static AllowedClasses allowed(LarderConfiguration<?, ?> configuration) {
    // Only the application writes its own memory and disk; anyone who can reach Redis could write
    // there.
    String unset = configuration.getRedisUri().isPresent() ? "" : "*";
    return new AllowedClasses(
        configuration.getAllowedClasses().orElse(unset),
        CheckedIntake.boxed(configuration.getKeyType()),
        CheckedIntake.boxed(configuration.getValueType()));
  }

  /** Whether a cache so configured has entries that outlast it. */
  private static boolean outlastsCache(LarderConfiguration<?, ?> configuration) {
    return configuration.getRedisUri().isPresent()
        || (configuration.getDiskDirectory().isPresent() && configuration.isDiskPersistent());
  }

  /** Returns false if the cache has to be opened for its entries to be deleted. */
  static boolean destroyUnopened(
      String name, LarderConfiguration<?, ?> configuration, ClassLoader loader) {
    TierProvider provider =
        outlastsCache(configuration) ? providerFor(name, configuration, loader) : null;
    return provider == null || provider.destroy(name, configuration);
  }

  private static @Nullable TierProvider providerFor(
      String name, LarderConfiguration<?, ?> configuration, ClassLoader loader) {
    List<TierKind> kinds = TierKind.of(configuration);
    if (kinds.size() > 1) {
      throw new CacheException(
          "The cache '%s' can have one tier; keep either %s or %s"
              .formatted(name, kinds.get(0).setting, kinds.get(1).setting));
    }
    if (configuration.isDiskPersistent()
        && (kinds.isEmpty() || kinds.contains(TierKind.OFF_HEAP))) {
      throw new CacheException(
          "The cache '" + name + "' is disk-persistent, but has no disk-directory");
    }
    if (kinds.isEmpty()) {
      return null;
    }
    if (configuration.getRedisUri().filter(Values.SPRING::equals).isPresent()) {
      throw new CacheException(
          ("The cache '%s' has 'redis-uri = spring', which only the manager of"
                  + " larder-spring-boot-starter can fill in; give it a URI")
              .formatted(name));
    }
    TierKind kind = kinds.get(0);
    return TierProvider.find(kind, loader)
        .orElseThrow(
            () ->
                new CacheException(
                    "The cache '%s' has the setting %s; %s"
                        .formatted(name, kind.setting, kind.advice())));
  }
}
