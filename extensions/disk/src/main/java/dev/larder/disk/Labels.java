package dev.larder.disk;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The empty files that say which persistent caches a shared store has, and with what prefix their
 * keys begin. A prefix is never used twice, so entries whose label has gone can never come back.
 */
final class Labels {
  static final int PREFIX_LENGTH = 12;

  private static final String PREFIX = "\\.[0-9a-f]{" + PREFIX_LENGTH + "}";

  private Labels() {}

  static String newPrefix() {
    return UUID.randomUUID().toString().substring(36 - PREFIX_LENGTH);
  }

  static Path pathOf(Path folder, String name, String prefix) {
    return folder.resolve(name + "." + prefix);
  }

  static String prefixOf(Path label) {
    String name = Trees.nameOf(label);
    return name.substring(name.length() - PREFIX_LENGTH);
  }

  static @Nullable Path find(Path folder, String name) throws IOException {
    return Trees.list(folder, Pattern.quote(name) + PREFIX).stream().findFirst().orElse(null);
  }

  static List<String> prefixesIn(Path folder) throws IOException {
    return Trees.list(folder, "larder-.*" + PREFIX).stream().map(Labels::prefixOf).toList();
  }

  /** Makes a label, unless it is there, so that it outlasts a loss of power. */
  static void write(Path label) throws IOException {
    if (!Files.exists(label)) {
      sync(label);
    }
  }

  /** Gives a label another prefix, which takes no room. One that is gone stays so. */
  static Path move(Path label, String prefix) throws IOException {
    String name = Trees.nameOf(label);
    Path moved = label.resolveSibling(name.substring(0, name.length() - PREFIX_LENGTH) + prefix);
    if (Files.exists(label)) {
      Files.move(label, moved, StandardCopyOption.ATOMIC_MOVE);
    }
    return moved;
  }

  static void sync(Path label) throws IOException {
    try (var file = new RandomAccessFile(label.toFile(), "rw")) {
      file.getFD().sync();
    }
  }
}
