package dev.larder.disk;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;

/** Deletes and measures files and directories, which someone else may be deleting too. */
final class Trees {
  private Trees() {}

  /** It is renamed first, so that a crash leaves no part of it in use. */
  static void discard(Path victim) throws IOException {
    Path doomed = victim.resolveSibling("discarded");
    delete(doomed);
    if (Files.exists(victim, LinkOption.NOFOLLOW_LINKS)) {
      delete(Files.move(victim, doomed, StandardCopyOption.ATOMIC_MOVE));
    }
  }

  /** It follows no link. */
  static void delete(Path root) throws IOException {
    if (Files.isDirectory(root, LinkOption.NOFOLLOW_LINKS)) {
      for (Path child : list(root, ".*")) {
        delete(child);
      }
    }
    Files.deleteIfExists(root);
  }

  /** Makes way for a file of Larder's own, if what has its name cannot be used as one. */
  static void deleteIfUnusable(Path file) throws IOException {
    if (!(Files.isRegularFile(file) && Files.isReadable(file) && Files.isWritable(file))) {
      delete(file);
    }
  }

  /** Returns the children whose names match, in order; none if there is no such directory. */
  static List<Path> list(Path directory, String names) throws IOException {
    try (Stream<Path> children = Files.list(directory)) {
      return children.filter(child -> nameOf(child).matches(names)).sorted().toList();
    } catch (NoSuchFileException gone) {
      return List.of();
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  static String nameOf(Path path) {
    return String.valueOf(path.getFileName());
  }

  static long bytesIn(Path directory) throws IOException {
    return list(directory, ".*").stream().mapToLong(file -> file.toFile().length()).sum();
  }
}
