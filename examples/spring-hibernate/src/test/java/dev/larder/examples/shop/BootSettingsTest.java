package dev.larder.examples.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.LarderCache;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.integration.CacheWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;

/**
 * What the caches that Boot creates without the starter are like, and how a settings file changes
 * them.
 */
class BootSettingsTest {
  @TempDir Path directory;

  private ConfigurableApplicationContext start(String settings) throws IOException {
    return Apps.onJCache(Apps.settings(directory, settings), Notes.class);
  }

  @Test
  void aCacheMayBeNamedBothByBootAndByTheFile() throws IOException {
    String settings =
        """
        larder.*.maximum-size = 7
        larder.notes.maximum-size = 3
        """;
    try (var app =
        Apps.onJCache(Notes.class)
            .run(
                "--spring.cache.jcache.config=" + Apps.settings(directory, settings),
                "--spring.cache.cache-names=notes,other")) {
      for (int i = 0; i < 10; i++) {
        app.getBean(Notes.class).put("key" + i, i);
      }

      assertThat(Apps.cache(app, "notes")).hasSize(3);
      assertThat(LarderCache.of(Apps.cache(app, "other")).maximum()).isEqualTo(7);
    }
  }

  @Test
  void resultsAreCopiedUnlessTheFileSaysOtherwise() throws Exception {
    try (var app = start("larder.notes.maximum-size = 10")) {
      Notes notes = app.getBean(Notes.class);
      List<String> original = new ArrayList<>(List.of("kept"));
      notes.put("a", original);
      original.clear();

      assertThat(notes.get("a", () -> "computed")).isEqualTo(List.of("kept"));
      assertThatThrownBy(() -> notes.get("b", Object::new))
          .isInstanceOf(CacheException.class)
          .hasMessageContaining("java.lang.Object");
      assertThatThrownBy(() -> notes.getSync("b", Object::new))
          .isInstanceOf(CacheException.class)
          .hasMessageContaining("java.lang.Object");
    }
  }

  @Test
  void nullIsCachedWhateverTheValueType() throws Exception {
    try (var app = start("larder.notes.value-type = java.lang.String")) {
      Notes notes = app.getBean(Notes.class);

      assertThat(notes.getSync("a", () -> null)).isNull();
      assertThat(notes.getSync("a", () -> "second")).isNull();
    }
  }

  @Test
  void aMisspeltSettingStopsTheApplicationFromStarting() throws IOException {
    String settings = Apps.settings(directory, "larder.notes.maximum-sise = 10");

    assertThatThrownBy(() -> Apps.onJCache(settings, Notes.class))
        .rootCause()
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("larder.notes.maximum-sise");
  }

  @Test
  void allEntriesDeletesThroughTheWriter() throws IOException {
    DeleteLog writer = new DeleteLog();
    MutableConfiguration<Object, Object> writing =
        new MutableConfiguration<>().setWriteThrough(true).setCacheWriterFactory(() -> writer);
    try (var app =
        Apps.onJCache(Notes.class)
            .initializers(
                (GenericApplicationContext beans) ->
                    beans.registerBean(MutableConfiguration.class, () -> writing))
            .run(
                "--spring.cache.jcache.config=" + Apps.settings(directory, ""),
                "--spring.cache.cache-names=notes")) {
      Notes notes = app.getBean(Notes.class);
      notes.put("cleared", 1);
      Apps.cache(app, "notes").clear();
      notes.put("a", 1);
      notes.put("b", 2);
      notes.evictAll();

      assertThat(writer.deleted).containsExactlyInAnyOrder("a", "b");
    }
  }

  private static final class DeleteLog implements CacheWriter<Object, Object> {
    final List<Object> deleted = new ArrayList<>();

    @Override
    public void write(Cache.Entry<?, ?> entry) {}

    @Override
    public void writeAll(Collection<Cache.Entry<?, ?>> entries) {}

    @Override
    public void delete(Object key) {
      deleted.add(key);
    }

    @Override
    public void deleteAll(Collection<?> keys) {
      deleted.addAll(keys);
    }
  }
}
