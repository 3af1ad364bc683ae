package dev.larder.examples.shop;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the executable jar in its own JVM, from a directory that holds nothing else. */
class PackagedJarIT {
  @TempDir Path directory;

  /** The tour lists Spring's manager, so a region in that list shows that Hibernate shares it. */
  @Test
  void theStarterReadsYamlOverAFileInsideTheJar() throws Exception {
    assertThat(tour("--larder.config=classpath:caches.properties"))
        .containsPattern("(?m)^Manager application$")
        .containsPattern("(?m)^labels +500 +4 +2$")
        .containsPattern("(?m)^dev.larder.examples.shop.Shelf +30 ")
        .containsPattern("(?m)^dev.larder.examples.shop.Shelf.books +10000 ");
  }

  @Test
  void springsJcacheAdapterFindsAFileThroughANestedJarUri() throws Exception {
    assertThat(tour("--spring.profiles.active=jcache"))
        .containsPattern("(?m)^Manager jar:nested:.*/caches.properties$")
        .containsPattern("(?m)^labels +20 +4 +2$")
        .containsPattern("(?m)^dev.larder.examples.shop.Shelf.books +100 ");
  }

  private String tour(String... arguments) throws Exception {
    // The space has to be escaped in the URI.
    Path jar = Files.createDirectory(directory.resolve("book shop")).resolve("shop.jar");
    Files.copy(Path.of(System.getProperty("shop.jar")), jar);
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    List<String> command = new ArrayList<>();
    command.addAll(List.of(java.toString(), "-XX:TieredStopAtLevel=1", "-jar", jar.toString()));
    command.addAll(List.of(arguments));
    Path log = directory.resolve("output");
    Process shop =
        new ProcessBuilder(command)
            .directory(jar.getParent().toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(shop.waitFor(2, MINUTES)).as("the shop stops by itself").isTrue();
    } finally {
      shop.destroyForcibly();
    }
    String output = Files.readString(log);
    assertThat(shop.exitValue()).as(output).isZero();
    assertThat(output)
        .containsPattern("Entity +SQL statements: 1, then 0 -> Middlemarch")
        .containsPattern("Collection +SQL statements: 2, then 0")
        .containsPattern("Query +SQL statements: 1, then 0")
        .containsPattern("@CacheEvict +SQL statements: 1, then 0 -> Middlemarch, 7.99")
        .contains("100 of 150 orders allowed")
        .containsPattern("default-update-timestamps-region +none")
        .doesNotContain("Exception");
    return output;
  }
}
