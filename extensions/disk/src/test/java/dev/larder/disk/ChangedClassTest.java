package dev.larder.disk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.Logs;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.BiConsumer;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A restart with another version of a class, which keeps its {@code serialVersionUID}. */
class ChangedClassTest {
  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      int cents = 5; void added() {} | true
      int price = 5;                 | false
      long cents = 5;                | false
      int cents = 5; int tax = 1;    | false
      """)
  void itsEntriesMissUnlessItsFieldsAreTheSame(String members, boolean hit) throws Exception {
    run("int cents = 5;", (cache, item) -> cache.putAll(Map.of("value", item, item, "key")));

    run(
        members,
        (cache, item) -> {
          assertThat(cache.get("value") != null).isEqualTo(hit);
          assertThat(cache).hasSize(hit ? 2 : 0);
        });

    assertThat(logs.lines())
        .hasSize(hit ? 0 : 1)
        .allMatch(line -> line.contains("Item have changed"));
  }

  private void run(String members, BiConsumer<Cache<Object, Object>, Object> work)
      throws Exception {
    Path classes = Files.createTempDirectory(directory, "classes");
    Path source =
        Files.writeString(
            classes.resolve("Item.java"),
            "public class Item implements java.io.Serializable { static final long serialVersionUID = 1; "
                + members
                + " }");
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, source.toString()))
        .isZero();
    try (var loader =
            new URLClassLoader(new URL[] {classes.toUri().toURL()}, getClass().getClassLoader());
        CacheManager manager = new LarderCachingProvider().getCacheManager(null, loader)) {
      work.accept(
          manager.createCache(
              "cache",
              new LarderConfiguration<>().setDiskDirectory(directory).setDiskPersistent(true)),
          loader.loadClass("Item").getConstructor().newInstance());
    }
  }
}
