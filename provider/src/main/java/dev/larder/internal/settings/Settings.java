package dev.larder.internal.settings;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.larder.internal.threads.Failures;
import dev.larder.internal.tier.TierKind;
import dev.larder.internal.tier.TierProvider;
import dev.larder.jcache.LarderConfiguration;
import java.net.URI;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import java.util.stream.Stream;
import javax.cache.CacheException;
import javax.cache.expiry.EternalExpiryPolicy;
import org.jspecify.annotations.Nullable;

/** The settings of one manager, from all sources. They are checked when it is made. */
public final class Settings {
  /** The strongest first: exact names, then longer patterns, then by source. */
  private final List<Rule> rules = new ArrayList<>();

  /** The caches that an Ehcache file declares or gives a template; its defaults pass them by. */
  private final Map<String, Rule.Reach> namedInFile = new HashMap<>();

  /** Turns an XML file into rules, stronger before weaker. */
  public interface XmlFormat {
    List<Rule> translate(String name, byte[] bytes, ClassLoader loader);
  }

  /** As the other constructor, where the file cannot be XML. */
  public Settings(URI uri, ClassLoader loader, Properties properties) {
    this(
        uri,
        loader,
        properties,
        (name, bytes, any) -> {
          throw new CacheException(name + " is XML, where properties were expected");
        });
  }

  /**
   * Reads the system properties, the manager's properties and the file that its URI names.
   *
   * @throws CacheException naming the first mistake
   */
  public Settings(URI uri, ClassLoader loader, Properties properties, XmlFormat xml) {
    add(linesOf("the system properties", System.getProperties()), loader);
    add(linesOf("the manager's properties", properties), loader);
    Locations.Contents file = Locations.read(uri, loader);
    addFile(file, loader, xml);
    reportStrays(properties, file);
  }

  /** Reads a framework's sources in place of the two kinds of properties. */
  public Settings(URI uri, ClassLoader loader, Sources sources, XmlFormat xml) {
    sources.rules().forEach(source -> addRules(source, loader));
    addFile(Locations.read(uri, loader), loader, xml);
  }

  /** Adds the last source. */
  private void addFile(Locations.@Nullable Contents file, ClassLoader loader, XmlFormat xml) {
    // By its name too, so that an XML file that has lost its contents does not pass for no
    // settings.
    if (file != null
        && (file.name().matches("(?is).*\\.xml") || Text.isXml(file.bytes().toByteArray()))) {
      for (Rule rule : xml.translate(file.name(), file.bytes().toByteArray(), loader)) {
        rule.setting().parse(rule.line(), loader);
        rules.add(rule);
        if (rule.isExact()) {
          namedInFile.merge(
              rule.target(), rule.reach(), BinaryOperator.minBy(Comparator.naturalOrder()));
        }
      }
    } else if (file != null) {
      add(PropertiesFile.parse(file.name(), file.bytes().toByteArray()), loader);
    }
    rules.sort(
        Comparator.comparingInt(r -> r.isExact() ? Integer.MIN_VALUE : -r.target().length()));
  }

  private void reportStrays(Properties properties, Locations.@Nullable Contents file) {
    StringBuilder written =
        new StringBuilder(file == null ? "" : Text.decode(file.bytes().toByteArray()));
    rules.forEach(rule -> written.append(rule.line().value()));
    Strays.report("the system properties", otherKeys(System.getProperties()), written.toString());
    Strays.report("the manager's properties", otherKeys(properties), written.toString());
  }

  private static List<String> otherKeys(Properties properties) {
    return Stream.concat(properties.stringPropertyNames().stream(), properties.keySet().stream())
        .map(String::valueOf)
        .filter(key -> !Rule.looksLikeOurs(key))
        .toList();
  }

  /** A value that is not a string, as from {@code put(key, 100)}, counts too. */
  private static List<Line> linesOf(String source, Properties properties) {
    Map<String, String> texts = new TreeMap<>();
    properties
        .stringPropertyNames()
        .forEach(key -> texts.put(key, properties.getProperty(key, "")));
    properties.forEach(
        (key, value) -> {
          if (key instanceof String name && Rule.looksLikeOurs(name)) {
            texts.put(name, value instanceof Class<?> type ? type.getName() : value.toString());
          }
        });
    texts.keySet().removeIf(key -> !Rule.looksLikeOurs(key));
    return texts.entrySet().stream()
        .map(e -> Assignment.given(source, e.getKey(), e.getValue()))
        .toList();
  }

  private void add(List<Line> lines, ClassLoader loader) {
    addRules(lines.stream().map(Rule::of).toList(), loader);
  }

  /** Adds one source, which must not contradict itself. */
  private void addRules(List<Rule> source, ClassLoader loader) {
    Map<String, List<Rule>> byTarget = new HashMap<>();
    for (Rule rule : source) {
      Line line = rule.line();
      Object value = rule.setting().parse(line, loader);
      List<Rule> siblings = byTarget.computeIfAbsent(rule.target(), target -> new ArrayList<>());
      Rule rival = siblings.stream().filter(rule::competesWith).findAny().orElse(null);
      if (rival == null) {
        Places.warnOfSlips(rule);
        siblings.add(rule);
        rules.add(rule);
      } else if (rival.setting() != rule.setting()) {
        throw line.mistake(
            "a cache has one bound; keep either "
                + Stream.of(rival.setting(), rule.setting())
                    .sorted()
                    .map(Setting::label)
                    .collect(joining(" or ")));
      } else if (!value.equals(rival.setting().parse(rival.line(), loader))) {
        throw line.mistake(
            rule.setting() == Setting.REDIS_URI
                ? "it is given twice, with different URIs; remove one"
                : "it is given twice, as '%s' and '%s'; remove one"
                    .formatted(rival.line().value().strip(), line.value().strip()));
      }
    }
  }

  /** Fails for a setting that names a tier which is not installed. */
  public void demandTiers(ClassLoader loader) {
    for (Rule rule : tierRules()) {
      TierKind kind = requireNonNull(rule.setting().tier());
      if (TierProvider.find(kind, loader).isEmpty()) {
        throw rule.line().mistake(kind.advice());
      }
    }
  }

  /** Fails for a size that this JVM cannot give, so that it shows before the cache's first use. */
  public void checkTierSizes(ClassLoader loader) {
    for (Rule rule : tierRules()) {
      try {
        if (rule.setting().parse(rule.line(), loader) instanceof Long bytes) {
          TierProvider.find(requireNonNull(rule.setting().tier()), loader)
              .ifPresent(provider -> provider.checkSize(bytes));
        }
      } catch (IllegalArgumentException refused) {
        throw rule.line().mistake("" + refused.getMessage());
      }
    }
  }

  /** Returns the rules that give a tier, but for those that a stronger one replaces. */
  private List<Rule> tierRules() {
    List<Rule> stronger = new ArrayList<>();
    for (Rule rule : rules) {
      if (rule.setting().opensTier()
          && stronger.stream().noneMatch(other -> replaces(other, rule))) {
        stronger.add(rule);
      }
    }
    stronger.removeIf(rule -> Values.isNone(rule.line().text()));
    return stronger;
  }

  private static boolean replaces(Rule stronger, Rule rule) {
    return stronger.competesWith(rule)
        || (stronger.setting() == rule.setting()
            && stronger.reach() == Rule.Reach.SPELT_LOOSELY
            && rule.isExact()
            && stronger.covers(rule.target(), null));
  }

  /** Returns the caches that the settings name exactly, and do more than tune. */
  public List<String> declaredCaches() {
    return rules.stream()
        .filter(rule -> rule.reach() == Rule.Reach.DECLARED)
        .map(Rule::target)
        .distinct()
        .filter(
            cache -> declareRule(cache).map(rule -> Values.flag(rule.line().text())).orElse(true))
        .toList();
  }

  private Optional<Rule> declareRule(String cache) {
    return rules.stream()
        .filter(rule -> rule.setting() == Setting.DECLARE && rule.covers(cache, null))
        .findFirst();
  }

  /**
   * Whether a cache has its tier from a file of Ehcache 2, whose heap keeps what cannot go there.
   */
  public boolean overflows(String cache) {
    return rules.stream()
        .anyMatch(
            rule ->
                rule.origin() == Rule.Origin.EHCACHE_2
                    && rule.setting().opensTier()
                    && rule.covers(cache, namedInFile.get(cache)));
  }

  /**
   * Warns if a cache that was made from the settings alone has neither a bound nor a lifetime. Code
   * that creates it only when it is missing has then most likely been displaced.
   */
  public void warnIfLimitless(String cache, LarderConfiguration<?, ?> made) {
    boolean limited =
        Merge.hasBound(made)
            || made.getOffHeapSize().isPresent()
            || made.getExpireAfterWrite().isPresent()
            || made.getExpireAfterAccess().isPresent()
            || (made.getDiskDirectory().isPresent()
                && Math.min(made.getDiskSize(), made.getDiskEntries()) < Long.MAX_VALUE);
    boolean meant =
        namedInFile.get(cache) == Rule.Reach.DECLARED
            || Names.isTimestampsRegion(cache)
            || declareRule(cache).filter(Rule::isExact).isPresent();
    if (!limited && !meant) {
      Failures.log(
          ("The cache '%1$s' was made from its settings alone, which give it neither a bound nor a"
                  + " lifetime. If the code creates it when it is missing, set"
                  + " 'larder.%1$s.declare = false' to keep the code's configuration; otherwise"
                  + " 'larder.%1$s.declare = true' ends this warning")
              .formatted(cache),
          null);
    }
  }

  /**
   * Merges the settings for a cache into the configuration that the code gave it.
   *
   * @throws CacheException if together they make no sense
   */
  public void apply(String cache, LarderConfiguration<?, ?> configuration, ClassLoader loader) {
    apply(cache, configuration, loader, rule -> true, /* overDefaults= */ false);
  }

  /** As {@link #apply}, where the code's configuration gives way to patterns too. */
  public void applyOver(String cache, LarderConfiguration<?, ?> defaults, ClassLoader loader) {
    if (Names.isTimestampsRegion(cache)) {
      liftLimits(defaults);
    }
    apply(cache, defaults, loader, rule -> true, /* overDefaults= */ true);
  }

  /** Defaults are meant for any cache, as a pattern is, and so not for Hibernate's timestamps. */
  private static void liftLimits(LarderConfiguration<?, ?> defaults) {
    if (Merge.hasBound(defaults)) {
      defaults.setMaximumSize(Long.MAX_VALUE);
    }
    defaults
        .setExpiryPolicyFactory(EternalExpiryPolicy.factoryOf())
        .setExpireAfterWrite(null)
        .setExpireAfterAccess(null)
        .setStaleIfError(null)
        .setRefreshAfterWrite(null)
        .setRefreshBatchSize(null)
        .setExpiryJitter(0)
        .setOffHeapSize(0)
        .setDiskSize(Long.MAX_VALUE)
        .setDiskEntries(Long.MAX_VALUE);
  }

  /** As {@link #apply}, for the settings of the tier alone. */
  public void applyTier(String cache, LarderConfiguration<?, ?> configuration, ClassLoader loader) {
    apply(
        cache, configuration, loader, rule -> rule.setting().isOfTier(), /* overDefaults= */ false);
  }

  private void apply(
      String cache,
      LarderConfiguration<?, ?> configuration,
      ClassLoader loader,
      Predicate<Rule> wanted,
      boolean overDefaults) {
    boolean timestamps = Names.isTimestampsRegion(cache);
    Merge merge = new Merge(cache, configuration, loader, overDefaults);
    boolean byReference = !overDefaults && !configuration.isStoreByValue();
    for (Rule rule : rules) {
      boolean risky = timestamps && rule.setting().dropsEntries();
      if (!wanted.test(rule)
          || !rule.covers(cache, namedInFile.get(cache))
          || (risky && !rule.isExact())) {
        continue;
      }
      if (rule.setting().opensTier() && !rule.isExact() && byReference) {
        Failures.log(
            "The cache '%s' was made to store by reference, so '%s' gives it no tier; to give it one, name it exactly"
                .formatted(cache, rule.line().key()),
            null);
      } else {
        merge.offer(rule);
        if (risky
            && !List.of(Values.NEVER, Values.NONE)
                .contains(rule.setting().parse(rule.line(), loader))) {
          Failures.log(
              "'%s' in %s can make Hibernate lose an update timestamp and serve stale query results"
                  .formatted(rule.line().key(), rule.line().source()),
              null);
        }
      }
    }
    merge.finish();
  }
}
