package dev.larder.disk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.larder.internal.threads.Failures;
import dev.larder.internal.tier.Addresses;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The directory of one cache, which this process holds locked. */
final class Folder {
  static final int FORMAT = 1;

  private static final String FORMAT_FILE = "format";
  private static final String FORMAT_PREFIX = "Larder disk format ";
  private static final String PERSISTENT = ".store";
  private static final String TEMPORARY = ".temp";

  /** To close any channel on a file would release this process's lock, so none is opened twice. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  final Path path;
  private final FileChannel lock;

  private Folder(Path path, FileChannel lock) {
    this.path = path;
    this.lock = lock;
  }

  /** Opens a cache's folder. A temporary one starts empty. */
  static Folder open(Path directory, String cache, boolean persistent) throws IOException {
    Path parent =
        (Files.isDirectory(directory) ? directory : Files.createDirectories(directory))
            .toRealPath();
    String name = nameFor(cache);
    Path store = parent.resolve(name + PERSISTENT);
    sweep(parent);
    if (persistent) {
      return orInUse(take(store), store);
    }
    if (Files.exists(store)) {
      Failures.log(
          "The cache '%s' is not disk-persistent, so %s is neither read nor updated; delete it before it is used again"
              .formatted(cache, store),
          null);
    }
    // The system's directory for temporary files is everybody's, and so is no sign of a mistake.
    Path system = Path.of(System.getProperty("java.io.tmpdir"));
    boolean common = Files.exists(system) && Files.isSameFile(parent, system);
    Path path = parent.resolve(name + TEMPORARY);
    if (common || HELD.contains(path)) {
      path = parent.resolve(name + "-" + UUID.randomUUID() + TEMPORARY);
    }
    Folder folder = orInUse(take(path), path);
    try {
      folder.deleteContents();
    } catch (IOException e) {
      folder.close(/* delete= */ false);
      throw e;
    }
    return folder;
  }

  /** Any name gives a short one that is safe, and unique, on any file system. */
  private static String nameFor(String cache) {
    String readable = cache.replaceAll("[^A-Za-z0-9]", "_");
    return "larder-%s-%s"
        .formatted(
            readable.substring(Math.max(0, readable.length() - 48)),
            Addresses.digest(cache).substring(0, 24));
  }

  private static Folder orInUse(@Nullable Folder folder, Path path) throws IOException {
    if (folder == null) {
      throw new IOException(
          "%s is in use by another %s; give each its own disk-directory"
              .formatted(path, HELD.contains(path) ? "cache manager" : "process"));
    }
    return folder;
  }

  /** Returns null if the folder is in use. */
  private static @Nullable Folder take(Path path) throws IOException {
    checkFormat(path);
    if (!HELD.add(path)) {
      return null;
    }
    FileChannel channel = null;
    Folder folder = null;
    try {
      createPrivate(path);
      channel =
          FileChannel.open(
              path.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (channel.tryLock() != null) {
        writeFormat(path);
        folder = new Folder(path, channel);
      }
      return folder;
    } catch (OverlappingFileLockException heldByAnotherCopyOfLarder) {
      return null;
    } finally {
      if (folder == null) {
        if (channel != null) {
          channel.close();
        }
        HELD.remove(path);
      }
    }
  }

  /** Records are deserialized, so nobody else may have put them there. */
  private static void createPrivate(Path path) throws IOException {
    if (!path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.createDirectories(path);
      return;
    }
    Path parent = requireNonNull(path.getParent());
    Files.createDirectories(
        path, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    if (Files.getPosixFilePermissions(parent).contains(PosixFilePermission.OTHERS_WRITE)) {
      Path own = Files.createTempFile(parent, "larder", null);
      try {
        if (!Files.getOwner(own).equals(Files.getOwner(path, LinkOption.NOFOLLOW_LINKS))) {
          throw new IOException(
              path + " belongs to another user, in a directory that anyone can write");
        }
      } finally {
        Files.delete(own);
      }
    }
  }

  private static void checkFormat(Path path) throws IOException {
    Path file = path.resolve(FORMAT_FILE);
    if (Files.exists(file)) {
      String text = new String(Files.readAllBytes(file), UTF_8).replace("\uFEFF", "").strip();
      if (!text.equals(FORMAT_PREFIX + FORMAT)) {
        throw new IOException(
            text.matches(FORMAT_PREFIX + "\\d+")
                ? "%s has format version %s, and this Larder reads version %d; upgrade Larder or use another directory"
                    .formatted(path, text.substring(FORMAT_PREFIX.length()), FORMAT)
                : file + " names no format version; delete its folder to start empty");
      }
    }
  }

  private static void writeFormat(Path path) throws IOException {
    if (!Files.exists(path.resolve(FORMAT_FILE))) {
      Path draft = path.resolve(FORMAT_FILE + ".new");
      Files.writeString(
          draft,
          FORMAT_PREFIX + FORMAT + "\n",
          StandardOpenOption.CREATE,
          StandardOpenOption.WRITE,
          StandardOpenOption.SYNC);
      Files.move(draft, path.resolve(FORMAT_FILE), StandardCopyOption.ATOMIC_MOVE);
    }
  }

  /** Deletes the temporary folders that a crash has left, whichever cache they were for. */
  private static void sweep(Path parent) throws IOException {
    try (DirectoryStream<Path> paths = Files.newDirectoryStream(parent, "larder-*" + TEMPORARY)) {
      for (Path path : paths) {
        try {
          Folder orphan =
              !Files.isSymbolicLink(path) && Files.exists(path.resolve(FORMAT_FILE))
                  ? take(path)
                  : null;
          if (orphan != null) {
            orphan.close(/* delete= */ true);
          }
        } catch (IOException notOurs) {
          // It is another user's, or a newer Larder's.
        }
      }
    }
  }

  private void deleteContents() throws IOException {
    try (Stream<Path> children = Files.list(path)) {
      for (Path child : children.toList()) {
        if (!child.endsWith("lock") && !child.endsWith(FORMAT_FILE)) {
          discard(child);
        }
      }
    }
  }

  /** Deletes a file or a tree. It is renamed first, so that a crash leaves no part of it in use. */
  static void discard(Path victim) throws IOException {
    Path doomed = victim.resolveSibling("discarded");
    deleteTree(doomed);
    if (Files.exists(victim)) {
      deleteTree(Files.move(victim, doomed, StandardCopyOption.ATOMIC_MOVE));
    }
  }

  private static void deleteTree(Path root) throws IOException {
    if (Files.exists(root, LinkOption.NOFOLLOW_LINKS)) {
      try (Stream<Path> paths = Files.walk(root)) {
        for (Path each : paths.sorted(Comparator.reverseOrder()).toList()) {
          Files.deleteIfExists(each);
        }
      }
    }
  }

  void close(boolean delete) throws IOException {
    try {
      try (lock) {
        if (delete) {
          deleteContents();
          Files.delete(path.resolve(FORMAT_FILE));
        }
      }
      if (delete) {
        Files.deleteIfExists(path.resolve("lock"));
        Files.deleteIfExists(path);
      }
    } finally {
      HELD.remove(path);
    }
  }
}
