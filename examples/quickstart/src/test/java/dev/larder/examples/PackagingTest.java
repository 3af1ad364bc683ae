package dev.larder.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jcache.LarderCache;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.cache.Cache;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs a program in a JVM of its own, with nothing but Larder and the JCache API. */
class PackagingTest {
  @TempDir Path folder;

  private static String locationOf(Class<?> type) throws Exception {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toString();
  }

  @ParameterizedTest
  @CsvSource({"--class-path, app.Main, null", "--module-path, --module=app/app.Main, dev.larder"})
  void theProviderIsFoundAndCopiesTheProgramsOwnClasses(String option, String main, String module)
      throws Exception {
    String libraries = locationOf(LarderCache.class) + File.pathSeparator + locationOf(Cache.class);
    Path descriptor =
        Files.writeString(
            folder.resolve("module-info.java"), "module app { requires dev.larder; }");
    Path source =
        Files.writeString(
            folder.resolve("Main.java"),
            """
            package app;
            public class Main {
              record Book(String title) implements java.io.Serializable {}
              public static void main(String[] args) {
                var provider = javax.cache.Caching.getCachingProvider();
                var cache = provider.getCacheManager().createCache("books",
                    new dev.larder.jcache.LarderConfiguration<Integer, Book>()
                        .setMaximumSize(1).setStatisticsEnabled(true).setManagementEnabled(true));
                dev.larder.jcache.LarderCache.of(cache)
                    .put(1, new Book("Emma"), java.time.Duration.ofHours(1));
                System.out.print(cache.get(1) + " " + provider.getClass().getModule().getName());
              }
            }
            """);
    String classes = folder.resolve("classes").toString();
    String[] compile = {"-p", libraries, "-d", classes, descriptor.toString(), source.toString()};
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, compile)).isZero();

    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process process =
        new ProcessBuilder(java, option, libraries + File.pathSeparator + classes, main)
            .redirectErrorStream(true)
            .start();

    assertThat(new String(process.getInputStream().readAllBytes(), UTF_8))
        .endsWith("Book[title=Emma] " + module)
        .doesNotContain("WARNING");
    assertThat(process.waitFor()).isZero();
  }
}
