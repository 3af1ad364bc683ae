package dev.larder.disk;

import dev.larder.internal.threads.Failures;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UTFDataFormatException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The addresses whose writes have failed, and whose old records must therefore not be served. They
 * are kept in a file that was allocated beforehand, since the disk is likely to be full.
 *
 * <p>The file starts with their number, or -1 if there were too many and everything is in doubt.
 */
final class FailedWrites implements Closeable {
  private static final int FILE_BYTES = 32 << 10;
  private static final int EVERYTHING = -1;

  private final RandomAccessFile file;
  private final Set<String> addresses = ConcurrentHashMap.newKeySet();
  private volatile boolean everything;
  private long end = Integer.BYTES;

  FailedWrites(Path path) throws IOException {
    file = new RandomAccessFile(path.toFile(), "rwd");
    try {
      if (file.length() < FILE_BYTES) {
        file.write(new byte[FILE_BYTES]);
      }
      load();
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  private void load() throws IOException {
    file.seek(0);
    int count = file.readInt();
    try {
      for (int index = 0; index < count; index++) {
        addresses.add(file.readUTF());
      }
      everything = count < 0;
      end = file.getFilePointer();
    } catch (EOFException | UTFDataFormatException damaged) {
      everything = true;
    }
  }

  /** Needs no lock. */
  boolean cover(String address) {
    return everything || (!addresses.isEmpty() && addresses.contains(address));
  }

  boolean coverEverything() {
    return everything;
  }

  Set<String> addresses() {
    return addresses;
  }

  void add(String address) {
    if (cover(address)) {
      return;
    }
    addresses.add(address);
    everything = end + 2 + 3L * address.length() > FILE_BYTES;
    try {
      if (!everything) {
        file.seek(end);
        file.writeUTF(address);
        end = file.getFilePointer();
      }
      writeCount(everything ? EVERYTHING : addresses.size());
    } catch (IOException e) {
      Failures.log(
          "A failed write could not be noted, so its old value may be back after a crash", e);
    }
  }

  /** Call once the records are gone for good. */
  void clear() throws IOException {
    if (everything || !addresses.isEmpty()) {
      writeCount(0);
      addresses.clear();
      everything = false;
      end = Integer.BYTES;
    }
  }

  /** In one write, which {@code writeInt} is not. */
  private void writeCount(int count) throws IOException {
    file.seek(0);
    file.write(ByteBuffer.allocate(Integer.BYTES).putInt(count).array());
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
