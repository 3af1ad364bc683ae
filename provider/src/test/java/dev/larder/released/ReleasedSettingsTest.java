package dev.larder.released;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Weigher;
import dev.larder.jcache.Copier;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.Baseline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.Factory;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.event.CacheEntryListener;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the rows of {@code released/settings.txt}, whose head explains them. */
class ReleasedSettingsTest {
  private static final Pattern NO_TIER = Pattern.compile("add dev\\.larder:(larder-\\w+)");

  @TempDir Path folder;

  static List<String> rows() throws IOException {
    return new Baseline("settings.txt").lines();
  }

  @ParameterizedTest
  @MethodSource("rows")
  void aReleasedSettingStillHasItsEffect(String row) throws Exception {
    String[] cells = row.split("\\s*\\|\\s*", -1);
    String actual = effect(cells[0], cells[1]);
    assertThat(actual)
        .withFailMessage(
            "This breaks the release recorded in released/settings.txt:%n"
                + "  with %s, %s was %s, but is now: %s%n%s",
            cells[0], cells[1], cells[2], actual, Baseline.PROMISE)
        .isEqualTo(cells[2]);
  }

  @Test
  @EnabledIfSystemProperty(named = Baseline.RECORD, matches = "true")
  void aReleaseHasARowForEachDocumentedSetting() throws IOException {
    String rows = String.join("\n", rows());
    List<String> documented =
        Files.readAllLines(Path.of("../docs/settings.md")).stream()
            .filter(line -> line.startsWith("| `") && line.matches(".*\\| `(set|add)[A-Z].*"))
            .flatMap(line -> Stream.of(line.substring(2, line.indexOf(" |")).split(", ", -1)))
            .map(name -> name.replace("`", ""))
            .toList();
    assertThat(documented).contains("maximum-size");
    assertThat(documented.stream().filter(name -> !rows.contains("." + name + "=")))
        .as("settings that need a row in released/settings.txt")
        .isEmpty();
  }

  private String effect(String settings, String getter) throws Exception {
    List<String> lines =
        Stream.of(settings.split(" & ", -1))
            .map(line -> "larder." + line.replace("@@", getClass().getName() + "$"))
            .toList();
    Path file = Files.write(folder.resolve("larder.properties"), lines);
    try (var provider = new LarderCachingProvider()) {
      Object configuration =
          provider
              .getCacheManager(file.toUri(), getClass().getClassLoader())
              .createCache("c", new MutableConfiguration<>())
              .getConfiguration(LarderConfiguration.class);
      return getter.equals("tier")
          ? "none"
          : show(LarderConfiguration.class.getMethod(getter).invoke(configuration));
    } catch (CacheException refused) {
      var missing = NO_TIER.matcher(refused.toString());
      return missing.find() ? missing.group(1) : refused.toString();
    }
  }

  private static String show(Object value) {
    if (value instanceof Optional<?> optional) {
      return optional.map(ReleasedSettingsTest::show).orElse("empty");
    }
    if (value instanceof OptionalLong optional) {
      return optional.isPresent() ? "" + optional.getAsLong() : "empty";
    }
    if (value instanceof Factory<?> factory) {
      return show(factory.create());
    }
    if (value instanceof CacheEntryListenerConfiguration<?, ?> listener) {
      return show(listener.getCacheEntryListenerFactory())
          + (listener.isSynchronous() ? " synchronous" : "")
          + (listener.isOldValueRequired() ? " old-values" : "");
    }
    if (value instanceof Iterable<?> values && !(value instanceof Path)) {
      List<String> shown = new ArrayList<>();
      values.forEach(each -> shown.add(show(each)));
      return String.join(", ", shown.stream().sorted().toList());
    }
    if (value != null && value.getClass().getEnclosingClass() == ReleasedSettingsTest.class) {
      return value.getClass().getSimpleName();
    }
    return value instanceof Class<?> type ? type.getTypeName() : String.valueOf(value);
  }

  static final class Scale implements Weigher<Object, Object> {
    @Override
    public int weigh(Object key, Object value) {
      return 1;
    }
  }

  static final class Same implements Copier {
    @Override
    public Object copy(Object original) {
      return original;
    }
  }

  static final class First implements CacheEntryListener<Object, Object> {}

  static final class Second implements CacheEntryListener<Object, Object> {}

  static final class Source implements CacheLoader<Object, Object> {
    @Override
    public Object load(Object key) {
      return key;
    }

    @Override
    public Map<Object, Object> loadAll(Iterable<?> keys) {
      return Map.of();
    }
  }

  static final class Sink implements CacheWriter<Object, Object> {
    @Override
    public void write(Cache.Entry<?, ?> entry) {}

    @Override
    public void writeAll(Collection<Cache.Entry<?, ?>> entries) {}

    @Override
    public void delete(Object key) {}

    @Override
    public void deleteAll(Collection<?> keys) {}
  }
}
