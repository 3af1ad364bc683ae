package dev.larder.guice;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ManualExampleTest {
  /**
   * From JDK 24 the JVM itself warns of Guice's use of Unsafe, unless Guice is told to avoid it.
   */
  @Test
  void theExampleRunsInAFreshJvmWithoutWarnings(@TempDir Path folder) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    if (Runtime.version().feature() >= 24) {
      command.add("-Dguice_custom_class_loading=CHILD");
    }
    command.addAll(
        List.of("-cp", System.getProperty("java.class.path"), ManualExample.class.getName()));
    Path output = folder.resolve("output");
    var builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(output.toFile());
    // The launcher announces these when they are set.
    builder
        .environment()
        .keySet()
        .removeAll(Set.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));

    Process process = builder.start();
    try {
      int status = process.waitFor();
      assertThat(Files.readAllLines(output)).containsExactly("Middlemarch", "null");
      assertThat(status).isZero();
    } finally {
      process.destroy();
    }
  }
}
