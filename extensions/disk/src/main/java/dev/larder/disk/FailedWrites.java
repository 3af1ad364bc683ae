package dev.larder.disk;

import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UTFDataFormatException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The keys whose writes have failed, and whose old records must therefore not be served. They are
 * kept in a file that was allocated beforehand, since the disk is likely to be full.
 *
 * <p>The file starts with their number, or -1 if there were too many and everything is in doubt.
 */
final class FailedWrites {
  private static final int FILE_BYTES = 32 << 10;
  private static final int EVERYTHING = -1;

  private final Path path;
  private final BiConsumer<String, @Nullable Throwable> log;
  private final Set<String> keys = ConcurrentHashMap.newKeySet();
  private volatile boolean everything;
  private long end = Integer.BYTES;

  /** Whether the file has been read. From then on this object knows best. */
  private boolean loaded;

  FailedWrites(Path path, BiConsumer<String, @Nullable Throwable> log) {
    this.path = path;
    this.log = log;
  }

  /** Reads the file, the first time. Returns false if it was missing or cut short. */
  boolean load() throws IOException {
    if (loaded) {
      return true;
    }
    boolean whole = Files.isReadable(path) && path.toFile().length() >= FILE_BYTES;
    try (RandomAccessFile file = open()) {
      int count = whole ? file.readInt() : 0;
      for (int index = 0; index < count; index++) {
        keys.add(file.readUTF());
      }
      everything = count < 0;
      end = Math.max(end, file.getFilePointer());
    } catch (EOFException | UTFDataFormatException damaged) {
      everything = true;
    }
    loaded = true;
    return whole;
  }

  private RandomAccessFile open() throws IOException {
    Trees.deleteIfUnusable(path);
    var file = new RandomAccessFile(path.toFile(), "rwd");
    try {
      if (file.length() < FILE_BYTES) {
        file.write(new byte[FILE_BYTES]);
        file.seek(0);
      }
      return file;
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  /** Takes a shelf's prefix and an address, joined. Needs no lock. */
  boolean cover(String key) {
    return everything || keys.contains(key);
  }

  boolean isEmpty() {
    return !everything && keys.isEmpty();
  }

  boolean coverEverything() {
    return everything;
  }

  Set<String> keys() {
    return keys;
  }

  void add(String key) {
    if (cover(key)) {
      return;
    }
    keys.add(key);
    everything = end + 2 + 3L * key.length() > FILE_BYTES;
    try (RandomAccessFile file = open()) {
      if (!everything) {
        file.seek(end);
        file.writeUTF(key);
        end = file.getFilePointer();
      }
      writeCount(file, everything ? EVERYTHING : keys.size());
    } catch (IOException e) {
      // Without its file the store starts empty, and to delete one takes nothing.
      if (!path.toFile().delete() && Files.exists(path)) {
        log.accept(
            "a failed write could not be noted, so its old value may be back after a crash", e);
      }
      everything = true;
    }
    if (everything) {
      log.accept("no more failed writes can be noted, so it gives up all its entries", null);
    }
  }

  /** Call once the records are gone for good. */
  void clear() throws IOException {
    try (RandomAccessFile file = open()) {
      if (!isEmpty() || !loaded) {
        writeCount(file, 0);
      }
    }
    keys.clear();
    everything = false;
    loaded = true;
    end = Integer.BYTES;
  }

  /** In one write, which {@code writeInt} is not. */
  private static void writeCount(RandomAccessFile file, int count) throws IOException {
    file.seek(0);
    file.write(ByteBuffer.allocate(Integer.BYTES).putInt(count).array());
  }
}
