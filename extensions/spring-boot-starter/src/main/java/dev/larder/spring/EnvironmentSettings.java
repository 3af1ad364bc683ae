package dev.larder.spring;

import static java.util.Objects.requireNonNullElse;

import dev.larder.jcache.ManagerBuilder;
import dev.larder.jcache.SettingException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.core.env.CompositePropertySource;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * Reads the caches' settings from Spring's property sources. It goes past Boot's binder, which
 * would lose the stars, dots and capitals in a cache's name.
 */
final class EnvironmentSettings {
  private static final Pattern KEY = Pattern.compile("(?is)larder[.\\[].*");
  private static final Pattern LIST_ITEM = Pattern.compile("(?s)(.*)\\[(\\d{1,9})]");
  private static final Pattern BRACKETED = Pattern.compile("(?is)larder\\.?\\[(.*)](\\.[^.]*)?");
  private static final Pattern PLACEHOLDER = Pattern.compile("placeholder[^']*'([\\w.-]+)'");
  private static final Set<String> STARTERS_OWN = Set.of("larderconfig", "lardertransactionaware");

  private final ConfigurableEnvironment environment;

  /** The strongest first. */
  private final List<PropertySource<?>> sources = new ArrayList<>();

  /** The keys of the sources that have been read, in letters and digits. */
  private final Set<String> overridden = new HashSet<>();

  EnvironmentSettings(ConfigurableEnvironment environment) {
    this.environment = environment;
    environment.getPropertySources().forEach(this::addSource);
  }

  private void addSource(PropertySource<?> source) {
    if (source instanceof CompositePropertySource composite) {
      composite.getPropertySources().forEach(this::addSource);
    } else if (!ConfigurationPropertySources.isAttachedConfigurationPropertySource(source)) {
      sources.add(source);
    }
  }

  /** Returns the keys of settings, as they are written. */
  List<String> keys() {
    return sources.stream()
        .flatMap(EnvironmentSettings::namesIn)
        .filter(EnvironmentSettings::isSetting)
        .distinct()
        .toList();
  }

  void addTo(ManagerBuilder builder) {
    for (PropertySource<?> source : sources) {
      if (source instanceof SystemEnvironmentPropertySource variables) {
        addVariables(variables, builder);
      }
      // A source that cannot list its keys can still override those of the others.
      addSettings(
          source,
          source instanceof EnumerablePropertySource
              ? namesIn(source).filter(EnvironmentSettings::isSetting).toList()
              : keys(),
          builder);
    }
  }

  private void addSettings(PropertySource<?> source, List<String> names, ManagerBuilder builder) {
    Map<String, SortedMap<Integer, String>> items = new LinkedHashMap<>();
    Map<String, String> origins = new HashMap<>();
    for (String name : names) {
      Object value = source.getProperty(name);
      // YAML gives empty text for a cache's name with nothing under it.
      if (value == null || (value.toString().isEmpty() && name.matches("(?i)larder\\.[^.]*"))) {
        continue;
      }
      Matcher item = LIST_ITEM.matcher(name);
      boolean listed = item.matches();
      String key = withoutBrackets(listed ? item.group(1) : name);
      String origin = originOf(source, name);
      try {
        String text = environment.resolveRequiredPlaceholders(textOf(value));
        items
            .computeIfAbsent(key, any -> new TreeMap<>())
            .put(listed ? Integer.parseInt(item.group(2)) : 0, text);
        origins.putIfAbsent(key, origin);
      } catch (IllegalArgumentException unresolved) {
        // As in Boot, a value that a profile or a test replaces need not be resolvable.
        if (!overridden.contains(loosely(key))) {
          throw new SettingException(key, origin, problemOf(unresolved));
        }
      }
    }
    Map<String, String> values = new LinkedHashMap<>();
    items.forEach((key, list) -> values.put(key, String.join(",", list.values())));
    values.keySet().forEach(key -> overridden.add(loosely(key)));
    builder.addSettings(values, key -> origins.getOrDefault(key, source.getName()));
  }

  private void addVariables(SystemEnvironmentPropertySource source, ManagerBuilder builder) {
    String given = BootTypes.environmentPrefix(source);
    String prefix = given == null ? "" : given.toUpperCase(Locale.ROOT).replace('.', '_') + "_";
    Map<String, String> values = new HashMap<>();
    source
        .getSource()
        .forEach(
            (name, value) -> {
              if (name.toUpperCase(Locale.ROOT).startsWith(prefix + "LARDER_")) {
                values.put(
                    name.substring(prefix.length()), environment.resolvePlaceholders("" + value));
              }
            });
    values.keySet().removeIf(name -> STARTERS_OWN.contains(loosely(name)));
    values.keySet().forEach(name -> overridden.add(loosely(name)));
    builder.addVariables(values, name -> "the environment variable " + prefix + name);
  }

  /** Spring's own message is left out, since it repeats a value that may hold a password. */
  private static String problemOf(IllegalArgumentException unresolved) {
    Matcher name = PLACEHOLDER.matcher(requireNonNullElse(unresolved.getMessage(), ""));
    return (name.find() ? "the placeholder '" + name.group(1) + "'" : "a placeholder")
        + " cannot be resolved; define it, or give it a default after a colon";
  }

  private static Stream<String> namesIn(PropertySource<?> source) {
    return source instanceof EnumerablePropertySource<?> listed
        ? Stream.of(listed.getPropertyNames())
        : Stream.of();
  }

  private static boolean isSetting(String name) {
    return KEY.matcher(name).matches() && !STARTERS_OWN.contains(loosely(name));
  }

  /** Boot's users know {@code [com.acme.Book]} as the way to keep a name whole. */
  private static String withoutBrackets(String key) {
    Matcher bracketed = BRACKETED.matcher(key);
    return bracketed.matches()
        ? "larder." + bracketed.group(1) + requireNonNullElse(bracketed.group(2), "")
        : key;
  }

  private static String textOf(Object value) {
    if (value instanceof Iterable<?> list && !(value instanceof Path)) {
      List<String> texts = new ArrayList<>();
      list.forEach(each -> texts.add(textOf(each)));
      return String.join(",", texts);
    }
    return value instanceof Class<?> type ? type.getName() : value.toString();
  }

  private static String originOf(PropertySource<?> source, String name) {
    Origin origin = OriginLookup.getOrigin(source, name);
    return origin != null ? origin.toString() : "the property source '" + source.getName() + "'";
  }

  private static String loosely(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
  }
}
