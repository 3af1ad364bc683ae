package dev.larder.disk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The directory of one store, which this process holds locked. */
final class Folder {
  /** The format of a store with one cache, and of one that several share. */
  static final int OWN = 1;

  static final int SHARED = 2;

  static final String FORMAT_FILE = "format";

  private static final String FORMAT_PREFIX = "Larder disk format ";

  /**
   * To close any channel on a file releases this process's lock on it. So {@code lock} is opened
   * only by whoever has the JVM's own record of a lock on {@code claim}, which all class loaders
   * see.
   */
  private static final List<String> LOCKS = List.of("claim", "lock");

  final Path path;
  final int format;

  private final Deque<FileChannel> locks = new ArrayDeque<>();
  private @Nullable Object lockedFile;

  /** Another process or cache manager has the folder. */
  static final class InUse extends IOException {
    InUse(Path path, String user) {
      super("%s is in use by another %s; give each its own disk-directory".formatted(path, user));
    }
  }

  /** Locks a folder, making it if need be. */
  Folder(Path path, int format) throws IOException {
    this.path = path;
    this.format = format;
    take();
  }

  private void take() throws IOException {
    boolean taken = false;
    try {
      createPrivate(path);
      for (String name : LOCKS) {
        Trees.deleteIfUnusable(path.resolve(name));
        locks.push(
            FileChannel.open(
                path.resolve(name), StandardOpenOption.CREATE, StandardOpenOption.WRITE));
        if (locks.element().tryLock() == null) {
          throw new InUse(path, "process");
        }
      }
      lockedFile = lockFile();
      writeFormat();
      taken = true;
    } catch (OverlappingFileLockException e) {
      throw new InUse(path, "cache manager");
    } finally {
      if (!taken) {
        unlock();
      }
    }
  }

  private @Nullable Object lockFile() {
    try {
      var lock = Files.readAttributes(path.resolve("lock"), BasicFileAttributes.class);
      return requireNonNullElse(lock.fileKey(), "a file that cannot be deleted while it is open");
    } catch (IOException gone) {
      return null;
    }
  }

  /** Whether the lock is still on the file of that name. */
  boolean isHeld() {
    return lockedFile != null && lockedFile.equals(lockFile());
  }

  /** Makes and locks the folder again, if someone has deleted it. */
  void restore() throws IOException {
    if (!isHeld()) {
      unlock();
      take();
    }
  }

  private void unlock() throws IOException {
    lockedFile = null;
    while (!locks.isEmpty()) {
      locks.pop().close();
    }
  }

  /** Records are deserialized, so nobody else may have put them there. */
  private static void createPrivate(Path path) throws IOException {
    Path parent = requireNonNull(path.getParent());
    if (!Files.isDirectory(parent)) {
      Files.createDirectories(parent);
    }
    if (!path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.createDirectories(path);
      return;
    }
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

  /** Returns the version that a folder names; empty if its file is missing or damaged. */
  private static String versionOf(Path path) {
    try {
      byte[] bytes = Files.readAllBytes(path.resolve(FORMAT_FILE));
      String text = new String(bytes, UTF_8).replace("\uFEFF", "").strip();
      return text.matches(FORMAT_PREFIX + "\\d+") ? text.substring(FORMAT_PREFIX.length()) : "";
    } catch (IOException unreadable) {
      return "";
    }
  }

  /** Throws if a folder is of another format. It touches nothing. */
  static void checkFormat(Path path, int format) throws IOException {
    String version = versionOf(path);
    if (!version.isEmpty() && !version.equals("" + format)) {
      throw new IOException(
          "%s has format version %s, and this Larder reads version %d there; upgrade Larder or use another directory"
              .formatted(path, version, format));
    }
  }

  private void writeFormat() throws IOException {
    if (versionOf(path).isEmpty()) {
      Path draft = path.resolve(FORMAT_FILE + ".new");
      Files.writeString(
          draft,
          FORMAT_PREFIX + format + "\n",
          StandardOpenOption.CREATE,
          StandardOpenOption.WRITE,
          StandardOpenOption.SYNC);
      Trees.delete(path.resolve(FORMAT_FILE));
      Files.move(draft, path.resolve(FORMAT_FILE), StandardCopyOption.ATOMIC_MOVE);
    }
  }

  void deleteContents() throws IOException {
    Trees.discard(path.resolve(Store.DATABASE));
    for (Path child : Trees.list(path, "(?!(claim|lock|format)$).*")) {
      Trees.delete(child);
    }
  }

  /** With {@code delete} it deletes the folder, unless that has since become another's. */
  void close(boolean delete) throws IOException {
    boolean deleting = false;
    try {
      if (delete && Files.exists(path) && mayRestore()) {
        deleteContents();
        Trees.delete(path.resolve(FORMAT_FILE));
        deleting = true;
      }
    } finally {
      unlock();
    }
    if (deleting) {
      for (String name : LOCKS) {
        Files.deleteIfExists(path.resolve(name));
      }
      // It stays if another process has begun to use it.
      path.toFile().delete();
    }
  }

  private boolean mayRestore() throws IOException {
    try {
      restore();
      return true;
    } catch (InUse another) {
      return false;
    }
  }
}
