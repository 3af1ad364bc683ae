package dev.larder.disk;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * How far a persistent database is known to be on the disk. It lies among RocksDB's files, and goes
 * with them. One that is missing or damaged knows nothing.
 *
 * @param sequence RocksDB's number of the last such change
 * @param closed whether the database was closed, with all of its log turned into tables
 */
record SyncMark(long sequence, boolean closed) {
  private static final String FILE = "synced";
  private static final int BYTES = 2 * Long.BYTES + 1;

  static SyncMark read(Path database) {
    try {
      ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(database.resolve(FILE)));
      if (bytes.limit() == BYTES && bytes.getLong(0) == ~bytes.getLong(Long.BYTES)) {
        return new SyncMark(bytes.getLong(0), bytes.get(BYTES - 1) == 1);
      }
    } catch (IOException none) {
      // An earlier release wrote none.
    }
    return new SyncMark(0, false);
  }

  /** It overwrites the file in place, which takes no room. */
  void write(Path database) throws IOException {
    Trees.deleteIfUnusable(database.resolve(FILE));
    try (var file = new RandomAccessFile(database.resolve(FILE).toFile(), "rwd")) {
      file.write(
          ByteBuffer.allocate(BYTES)
              .putLong(sequence)
              .putLong(~sequence)
              .put((byte) (closed ? 1 : 0))
              .array());
    }
  }
}
