package dev.larder.disk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.Logs;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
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

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      Empty | int id; | Empty | int id;        | true
      A     | int id; | A     | int id;        | true
      Root  | int id; | Empty | int id;        | true
      Root  | int id; | A     | int id;        | false
      A     | int id; | Root  | int id;        | false
      A     | int id; | B     | int id;        | false
      Empty | int a;  | A     | void none() {} | false
      A     | int id; | Root  | int id, a;     | false
      """)
  void itsEntriesMissUnlessItsSuperclassesStoreTheSame(
      String parent, String members, String laterParent, String laterMembers, boolean hit)
      throws Exception {
    // A superclass that the stream has met before is written as a reference to it.
    compileAndRun(
        family(parent, members),
        (cache, item) ->
            cache.putAll(
                Map.of("alone", item, "last", ((Supplier<?>) item).get(), List.of(item), "key")));

    compileAndRun(
        family(laterParent, laterMembers),
        (cache, item) -> {
          assertThat(cache.get("alone") != null).isEqualTo(hit);
          assertThat(cache.get("last") != null).isEqualTo(hit);
          assertThat(cache).hasSize(hit ? 3 : 0);
        });
  }

  private static String family(String parent, String members) {
    return """
        class Root implements java.io.Serializable { SERIAL }
        class Empty extends Root { SERIAL }
        class A extends Root { SERIAL int a; }
        class B extends Root { SERIAL int b; }
        public class Item extends %s implements java.util.function.Supplier<Object> {
          SERIAL %s
          public Object get() { return new Object[] {new A(), new B(), this}; }
        }
        """
        .formatted(parent, members)
        .replace("SERIAL", "static final long serialVersionUID = 1;");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      int cents = 5; public void added() {} | true
      int price = 5;                        | false
      """)
  void aKeyFindsItsEntryUnlessItsFieldsHaveChanged(String members, boolean hit) throws Exception {
    String key =
        """
        public class Item implements java.io.Serializable {
          %s
          public boolean equals(Object other) { return other instanceof Item; }
          public int hashCode() { return 1; }
        }
        """;
    compileAndRun(key.formatted("int cents = 5;"), (cache, item) -> cache.put(item, "value"));

    compileAndRun(
        key.formatted(members),
        (cache, item) -> assertThat(cache.get(item)).isEqualTo(hit ? "value" : null));
  }

  private void run(String members, BiConsumer<Cache<Object, Object>, Object> work)
      throws Exception {
    compileAndRun(
        "public class Item implements java.io.Serializable { static final long serialVersionUID = 1; "
            + members
            + " public boolean equals(Object other) { return other instanceof Item; }"
            + " public int hashCode() { return 1; } }",
        work);
  }

  private void compileAndRun(String text, BiConsumer<Cache<Object, Object>, Object> work)
      throws Exception {
    Path classes = Files.createTempDirectory(directory, "classes");
    Path source = Files.writeString(classes.resolve("Item.java"), text);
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
