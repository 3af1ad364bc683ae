package dev.larder.internal.settings;

import dev.larder.internal.threads.Failures;
import dev.larder.jcache.LarderConfiguration;
import java.net.URI;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;

/** The settings of one manager, from all sources. They are checked when it is made. */
public final class Settings {
  /** The strongest first: exact names, then longer patterns, then by source. */
  private final List<Rule> rules = new ArrayList<>();

  /**
   * Reads the system properties, the manager's properties and the file that its URI names.
   *
   * @throws CacheException naming the first mistake
   */
  public Settings(URI uri, ClassLoader loader, Properties properties) {
    add(linesOf("the system properties", System.getProperties()), loader);
    add(linesOf("the manager's properties", properties), loader);
    Locations.Contents file = Locations.read(uri, loader);
    if (file != null) {
      add(PropertiesFile.parse(file.name(), file.bytes().toByteArray()), loader);
    }
    rules.sort(
        Comparator.comparingInt(r -> r.isExact() ? Integer.MIN_VALUE : -r.target().length()));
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
    return texts.entrySet().stream().map(e -> new Line(source, e.getKey(), e.getValue())).toList();
  }

  /** Adds one source, which must not contradict itself. */
  private void add(List<Line> lines, ClassLoader loader) {
    Map<String, List<Rule>> byTarget = new HashMap<>();
    for (Line line : lines) {
      Rule rule = Rule.of(line);
      Object value = rule.setting().parse(line, loader);
      List<Rule> siblings = byTarget.computeIfAbsent(rule.target(), target -> new ArrayList<>());
      Rule rival = siblings.stream().filter(rule::competesWith).findAny().orElse(null);
      if (rival == null) {
        siblings.add(rule);
        rules.add(rule);
      } else if (rival.setting() != rule.setting()) {
        throw line.mistake("a cache has one bound; keep either maximum-size or maximum-weight");
      } else if (!value.equals(rival.setting().parse(rival.line(), loader))) {
        throw line.mistake(
            "it is given twice, as '%s' and '%s'; remove one"
                .formatted(rival.line().value().strip(), line.value().strip()));
      }
    }
  }

  /** Returns the caches that the settings name exactly. */
  public List<String> declaredCaches() {
    return rules.stream().filter(Rule::isExact).map(Rule::target).distinct().toList();
  }

  /**
   * Merges the settings for a cache into the configuration that the code gave it.
   *
   * @throws CacheException if together they make no sense
   */
  public void apply(String cache, LarderConfiguration<?, ?> configuration, ClassLoader loader) {
    boolean timestamps = Names.isTimestampsRegion(cache);
    Merge merge = new Merge(configuration, loader);
    for (Rule rule : rules) {
      boolean risky = timestamps && rule.setting().dropsEntries();
      if (Names.matches(rule.target(), cache) && (rule.isExact() || !risky)) {
        merge.offer(rule);
        if (risky && !rule.setting().parse(rule.line(), loader).equals(Values.NEVER)) {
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
