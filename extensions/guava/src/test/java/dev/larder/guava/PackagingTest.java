package dev.larder.guava;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.cache.Cache;
import com.google.common.util.concurrent.internal.InternalFutureFailureAccess;
import dev.larder.testing.Api;
import java.io.File;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the manual's example in a JVM of its own. */
class PackagingTest {
  private static final List<Class<?>> LIBRARIES =
      List.of(
          CacheBuilder.class,
          dev.larder.Cache.class,
          Cache.class,
          InternalFutureFailureAccess.class);

  @Test
  void theClassPathNeedsOnlyLarderAndGuava() throws Exception {
    assertThat(run("-cp", pathWith(ManualExample.class), ManualExample.class.getName()))
        .isEqualTo("42 0");
  }

  @Test
  void aModuleNeedsOnlyToRequireThisOne(@TempDir Path folder) throws Exception {
    String libraries = pathWith(javax.cache.Cache.class);
    Path descriptor =
        Files.writeString(
            folder.resolve("module-info.java"), "module app { requires dev.larder.guava; }");
    Path source =
        Files.writeString(
            folder.resolve("ManualExample.java"),
            Files.readString(Path.of("src/test/java/dev/larder/guava/ManualExample.java"))
                .replace(
                    "package dev.larder.guava;",
                    "package app; import dev.larder.guava.CacheBuilder;"));
    String classes = folder.resolve("classes").toString();
    String[] compile = {"-p", libraries, "-d", classes, descriptor.toString(), source.toString()};
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, compile)).isZero();

    assertThat(run("-p", libraries + File.pathSeparator + classes, "-m", "app/app.ManualExample"))
        .isEqualTo("42 0");
  }

  @Test
  void theBuilderIsTheOnlyPublicType() throws Exception {
    List<String> exported = new ArrayList<>();
    try (var files =
        Files.newDirectoryStream(Api.folderOf(CacheBuilder.class).resolve("dev/larder/guava"))) {
      for (Path file : files) {
        String name = file.getFileName().toString().replace(".class", "");
        if (Modifier.isPublic(Class.forName("dev.larder.guava." + name).getModifiers())) {
          exported.add(name);
        }
      }
    }
    assertThat(exported).containsExactly("CacheBuilder");
  }

  private static String pathWith(Class<?> extra) throws Exception {
    StringBuilder path = new StringBuilder(Api.folderOf(extra).toString());
    for (Class<?> library : LIBRARIES) {
      path.append(File.pathSeparator).append(Api.folderOf(library));
    }
    return path.toString();
  }

  /** Returns the standard output, as newer JVMs warn of Guava's use of Unsafe on the other. */
  private static String run(String... arguments) throws Exception {
    List<String> command = new ArrayList<>(List.of(arguments));
    command.add(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
    Process process = new ProcessBuilder(command).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    String errors = new String(process.getErrorStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(errors).isZero();
    return output;
  }
}
