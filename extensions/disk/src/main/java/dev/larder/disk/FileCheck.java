package dev.larder.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.rocksdb.LiveFileMetaData;

/** Looks a database's files over, for what RocksDB would misread or pass over as it opens them. */
final class FileCheck {
  private static final long TABLE_MAGIC = 0x88e241b785f4cff7L;
  private static final int FOOTER_END = Integer.BYTES + Long.BYTES;

  /** The newest version of table that any release has written, and so that each can read. */
  private static final int NEWEST_TABLE = 7;

  /** A number beyond this is no version, but damage. */
  private static final int PLAUSIBLE_TABLE = 63;

  private FileCheck() {}

  /** Files that cannot be trusted to hold the last write of each key. */
  static final class Damage extends IOException {
    Damage(String message) {
      super(message);
    }
  }

  /** RocksDB reports a table of a later version as damaged. This touches nothing. */
  static void refuseNewerTables(Path database) throws IOException {
    for (Path table :
        Files.isDirectory(database) ? Trees.list(database, ".*\\.sst") : List.<Path>of()) {
      int version = versionOf(table);
      if (version > NEWEST_TABLE && version <= PLAUSIBLE_TABLE) {
        throw new IOException(
            "%s has table format version %d, from a newer RocksDB, and this Larder reads up to %d; upgrade Larder or use another directory"
                .formatted(table, version, NEWEST_TABLE));
      }
    }
  }

  private static int versionOf(Path table) {
    try (var file = new RandomAccessFile(table.toFile(), "r")) {
      byte[] end = new byte[FOOTER_END];
      file.seek(file.length() - FOOTER_END);
      file.readFully(end);
      ByteBuffer footer = ByteBuffer.wrap(end).order(ByteOrder.LITTLE_ENDIAN);
      return footer.getLong(Integer.BYTES) == TABLE_MAGIC ? footer.getInt(0) : 0;
    } catch (IOException damaged) {
      return 0;
    }
  }

  /**
   * Cuts off what a kill or a loss of power has torn, and throws for any other fault of the logs.
   */
  static void beforeOpening(Path database, boolean closedCleanly) throws IOException {
    if (closedCleanly || Trees.list(database, "CURRENT|.*\\.sst").isEmpty()) {
      return;
    }
    List<Path> logs = new ArrayList<>(Trees.list(database, "\\d+\\.log"));
    logs.sort(Comparator.comparingInt(log -> Trees.nameOf(log).length()));
    if (logs.isEmpty()) {
      throw new Damage("its log is missing");
    }
    String manifest = new String(Files.readAllBytes(database.resolve("CURRENT")), UTF_8).strip();
    if (!manifest.matches("MANIFEST-\\d+")) {
      throw new Damage("its list of tables is not whole");
    }
    // With several logs, tables whose edit is torn are still in the older one.
    if (logs.size() == 1) {
      cutTornEdit(database.resolve(manifest), logs.get(0));
    }
    for (int index = 0; index < logs.size(); index++) {
      LogFile log = new LogFile(logs.get(index));
      if (!log.isSound()) {
        if (!log.isTorn()) {
          throw new Damage(logs.get(index) + " has a fault at byte " + log.soundLength);
        }
        for (Path later : logs.subList(index + 1, logs.size())) {
          cut(later, 0);
        }
        cut(logs.get(index), log.soundLength);
        return;
      }
    }
  }

  /** A compaction whose edit is torn has deleted none of the tables that it was to replace. */
  private static void cutTornEdit(Path manifest, Path log) throws IOException {
    LogFile edits = new LogFile(manifest);
    if (edits.isSound()) {
      return;
    }
    long number = Long.parseLong(Trees.nameOf(log).replace(".log", ""));
    if (!edits.isTorn() || !new Manifest(edits).leadsUpTo(number, new LogFile(log))) {
      throw new Damage("its list of tables is not whole");
    }
    cut(manifest, edits.soundLength);
  }

  private static void cut(Path log, long length) throws IOException {
    try (var file = new RandomAccessFile(log.toFile(), "rw")) {
      file.setLength(length);
      file.getFD().sync();
    }
  }

  /** Throws if a database lacks a table, or changes that it had been sure to keep. */
  static void afterOpening(Database database, long sequence) throws Damage {
    if (database.rocks.getLatestSequenceNumber() < sequence) {
      throw new Damage("it has lost changes that had been flushed");
    }
    requireTables(database, database.rocks.getLiveFilesMetaData());
  }

  /**
   * RocksDB compacts from the moment that it is open, and may have deleted a table since it was
   * listed. It takes a table off its list first, so one that is still there afterwards is lost.
   */
  static void requireTables(Database database, List<LiveFileMetaData> listed) throws Damage {
    for (LiveFileMetaData table : listed) {
      File file = new File(table.path(), table.fileName());
      if ((!file.canRead() || file.length() != table.size()) && isLive(database, table)) {
        throw new Damage(file + " is missing, cut short or unreadable");
      }
    }
  }

  private static boolean isLive(Database database, LiveFileMetaData table) {
    return database.rocks.getLiveFilesMetaData().stream()
        .anyMatch(live -> live.fileName().equals(table.fileName()));
  }
}
