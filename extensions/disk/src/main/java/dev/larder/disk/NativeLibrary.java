package dev.larder.disk;

import dev.larder.internal.threads.Background;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.rocksdb.RocksDB;
import org.rocksdb.util.Environment;

/**
 * Loads RocksDB's native library. RocksDB's own way leaves a copy behind at each crash, uses one
 * name for every class loader, and swallows the caller's interrupt.
 */
final class NativeLibrary {
  private static final String VARIABLE = "ROCKSDB_SHAREDLIB_DIR";
  private static final String PREFIX = "larder-rocksdb-";

  /** An older copy is not one that another process is about to load. */
  private static final long ORPHAN_MILLIS = TimeUnit.MINUTES.toMillis(1);

  private NativeLibrary() {}

  /** Does nothing once it has succeeded. The failure says what to set. */
  static synchronized void load() throws IOException {
    if (RocksDB.rocksdbVersion() != null) {
      return;
    }
    String chosen = System.getenv().getOrDefault(VARIABLE, "");
    String directory = chosen.isEmpty() ? System.getProperty("java.io.tmpdir") : chosen;
    try {
      CompletableFuture.runAsync(() -> loadFrom(Path.of(directory)), Background.executor()).join();
    } catch (CompletionException e) {
      throw new IOException(
          ("RocksDB's native library could not be unpacked and loaded in %s (%s); set the environment"
                  + " variable %s, or else java.io.tmpdir, to a directory that exists, has 20 MB of"
                  + " room and is not mounted noexec")
              .formatted(directory, e.getCause(), VARIABLE),
          e.getCause());
    }
  }

  private static void loadFrom(Path directory) {
    String name = Environment.getJniLibraryFileName("rocksdb");
    try (InputStream packed = RocksDB.class.getClassLoader().getResourceAsStream(name)) {
      if (packed == null || isInstalled(name)) {
        RocksDB.loadLibrary();
        return;
      }
      deleteOrphans(directory);
      Path own = Files.createTempDirectory(directory, PREFIX).toAbsolutePath();
      try {
        Files.copy(packed, own.resolve(Environment.getJniLibraryFileName("rocksdbjni")));
        RocksDB.loadLibrary(List.of(own.toString()));
      } finally {
        delete(own);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static boolean isInstalled(String name) {
    return Stream.of(System.getProperty("java.library.path", "").split(File.pathSeparator, -1))
        .anyMatch(
            each ->
                new File(each, name).isFile()
                    || new File(each, Environment.getSharedLibraryFileName("rocksdb")).isFile());
  }

  private static void deleteOrphans(Path directory) {
    try (DirectoryStream<Path> copies = Files.newDirectoryStream(directory, PREFIX + "[0-9]*")) {
      for (Path copy : copies) {
        if (copy.getFileName().toString().matches(PREFIX + "\\d+")
            && System.currentTimeMillis() - copy.toFile().lastModified() > ORPHAN_MILLIS) {
          delete(copy);
        }
      }
    } catch (IOException unlisted) {
      // It may still be writable.
    }
  }

  private static void delete(Path copy) {
    try {
      Trees.delete(copy);
    } catch (IOException inUse) {
      // Windows keeps a loaded library, so a later start deletes it.
    }
  }
}
