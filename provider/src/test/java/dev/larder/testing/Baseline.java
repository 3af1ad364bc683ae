package dev.larder.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.TreeSet;
import java.util.function.Function;

/** A file in a module's {@code released} folder, with one fact about the last release a line. */
public final class Baseline {
  /** The system property that, when {@code true}, makes the present state the released one. */
  public static final String RECORD = "released.record";

  public static final String PROMISE =
      "A program written against a release must keep working in every later one. Keep what was"
          + " released, and add beside it. See \"Compatibility\" in docs/guarantees.md.";

  private static final String HEADER =
      "# Recorded at a release, not edited. See \"Compatibility\" in docs/guarantees.md.\n";

  private final Path file;

  public Baseline(String name) {
    file = Path.of("released", name);
  }

  /** Returns the lines that are neither blank nor comments. */
  public List<String> lines() throws IOException {
    List<String> lines =
        Files.readAllLines(file).stream()
            .filter(line -> !line.isBlank() && !line.startsWith("#"))
            .toList();
    assertThat(lines).as("the facts in %s", file).isNotEmpty();
    return lines;
  }

  /** Fails unless each recorded fact is among the present ones. */
  public void check(Collection<String> present) throws IOException {
    check(
        present,
        released ->
            released.stream().filter(line -> !present.contains(line)).map(Baseline::gone).toList());
  }

  /** Recording comes after the check, so that it cannot hide a break. */
  void check(Collection<String> present, Function<List<String>, List<String>> breaks)
      throws IOException {
    boolean recording = Boolean.getBoolean(RECORD);
    if (!recording || Files.exists(file)) {
      List<String> found = breaks.apply(lines());
      if (!found.isEmpty()) {
        fail(
            "This breaks the release recorded in %s:%n  %s%n%s",
            file, String.join("\n  ", found), PROMISE);
      }
    }
    if (recording) {
      Files.createDirectories(file.getParent());
      Files.writeString(file, HEADER + String.join("\n", new TreeSet<>(present)) + "\n");
    }
  }

  static String gone(String fact) {
    return "removed or changed: " + fact;
  }
}
