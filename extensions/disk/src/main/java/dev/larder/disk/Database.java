package dev.larder.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.rocksdb.AbstractNativeReference;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.DBOptions;
import org.rocksdb.FlushOptions;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.Status;
import org.rocksdb.WALRecoveryMode;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/** One open RocksDB, tuned for point reads, with its files kept in proportion to a bound. */
final class Database implements AutoCloseable {
  private static final long SMALLEST_BUFFER = 64 << 10;
  private static final long LARGEST_BUFFER = 32 << 20;
  private static final long INDEX_CACHE = 8 << 20;

  final RocksDB rocks;

  /** From address to record. */
  final ColumnFamilyHandle records;

  /** See {@link RecordStore}. */
  final ColumnFamilyHandle index;

  private final WriteOptions writing;
  private final Deque<AbstractNativeReference> natives = new ArrayDeque<>();

  Database(Path path, long bound, boolean readOnly) throws RocksDBException {
    long buffer = bufferFor(bound);
    try {
      BloomFilter filter = own(new BloomFilter(10));
      // The system's file cache holds the records; a second cache would only copy them again.
      var recordTables =
          new BlockBasedTableConfig()
              .setFilterPolicy(filter)
              .setNoBlockCache(true)
              .setBlockSize(2048);
      var indexTables =
          new BlockBasedTableConfig()
              .setFilterPolicy(filter)
              .setBlockCache(own(new LRUCache(INDEX_CACHE, 2)));
      List<ColumnFamilyDescriptor> families =
          List.of(
              new ColumnFamilyDescriptor(
                  RocksDB.DEFAULT_COLUMN_FAMILY, family(buffer).setTableFormatConfig(indexTables)),
              new ColumnFamilyDescriptor(
                  "records".getBytes(UTF_8), family(buffer).setTableFormatConfig(recordTables)));
      List<ColumnFamilyHandle> handles = new ArrayList<>();
      DBOptions options = options(buffer);
      rocks =
          own(
              readOnly
                  ? RocksDB.openReadOnly(options, path.toString(), families, handles)
                  : RocksDB.open(options, path.toString(), families, handles));
      index = own(handles.get(0));
      records = own(handles.get(1));
      writing = own(new WriteOptions());
    } catch (RocksDBException | RuntimeException e) {
      close();
      throw e;
    }
  }

  /** Returns how much is written before RocksDB turns its log into a table. */
  static long bufferFor(long bound) {
    return Math.max(SMALLEST_BUFFER, Math.min(LARGEST_BUFFER, bound / 32));
  }

  private <T extends AbstractNativeReference> T own(T resource) {
    natives.push(resource);
    return resource;
  }

  private DBOptions options(long buffer) {
    return own(new DBOptions())
        .setCreateIfMissing(true)
        .setCreateMissingColumnFamilies(true)
        // The default would go on without all that follows a damaged write, and so with old values.
        .setWalRecoveryMode(WALRecoveryMode.TolerateCorruptedTailRecords)
        .setAllowMmapReads(true)
        .setAllowFAllocate(false)
        .setMaxTotalWalSize(2 * buffer)
        .setMaxManifestFileSize(buffer / 2)
        .setInfoLogLevel(InfoLogLevel.ERROR_LEVEL)
        .setMaxLogFileSize(SMALLEST_BUFFER)
        .setKeepLogFileNum(1)
        .setStatsDumpPeriodSec(0)
        .setStatsPersistPeriodSec(0);
  }

  private ColumnFamilyOptions family(long buffer) {
    return own(new ColumnFamilyOptions())
        .setCompressionType(CompressionType.NO_COMPRESSION)
        .setWriteBufferSize(buffer)
        .setMemtablePrefixBloomSizeRatio(0.02)
        .setMemtableWholeKeyFiltering(true)
        .setTargetFileSizeBase(buffer)
        .setMaxBytesForLevelBase(4 * buffer)
        .setMaxCompactionBytes(8 * buffer);
  }

  /** The batch is in the log, and so in the system's hands, when this returns. */
  void write(WriteBatch batch) throws RocksDBException {
    rocks.write(writing, batch);
  }

  long tableBytes() throws RocksDBException {
    return rocks.getAggregatedLongProperty("rocksdb.live-sst-files-size");
  }

  /** Rewrites the files without what has been deleted or replaced. */
  void compact() throws RocksDBException {
    rocks.compactRange(records);
    rocks.compactRange(index);
  }

  /** Turns the log into tables, where damage costs a record and not all that follows it. */
  void settle() throws RocksDBException {
    try (var waiting = new FlushOptions().setWaitForFlush(true)) {
      rocks.flush(waiting, List.of(index, records));
    }
  }

  static boolean isDamage(Exception failure) {
    return failure instanceof RocksDBException e
        && e.getStatus() != null
        && e.getStatus().getCode() == Status.Code.Corruption;
  }

  @Override
  public void close() {
    while (!natives.isEmpty()) {
      natives.pop().close();
    }
  }
}
