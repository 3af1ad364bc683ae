package dev.larder.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.rocksdb.AbstractNativeReference;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.CompactRangeOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.DBOptions;
import org.rocksdb.FlushOptions;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.WALRecoveryMode;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/** One open RocksDB, tuned for point reads, with its files kept in proportion to a bound. */
final class Database implements AutoCloseable {
  private static final long SMALLEST_BUFFER = 64 << 10;
  private static final long LARGEST_BUFFER = 32 << 20;

  private static final int FEWEST_FRESH_TABLES = 4;

  /** A read asks the filter of each, and all should stay open. */
  private static final int MOST_FRESH_TABLES = Math.min(12, Resources.OPEN_TABLES / 8);

  /** Fixed, so that a later RocksDB does not write tables that this release cannot read. */
  private static final int TABLE_FORMAT = 6;

  /** Less garbage than this is not worth a compaction. */
  static final long LEAST_GARBAGE = 1 << 20;

  final RocksDB rocks;

  /** From address to record. */
  final ColumnFamilyHandle records;

  /** The number by which a {@link Batch} names {@link #records}. */
  final int recordsId;

  /** The default column family. See {@link RecordStore}. */
  final ColumnFamilyHandle index;

  private final WriteOptions writing;
  private final CompactRangeOptions compacting;

  /** What frees each native object, the newest first. */
  private final Deque<Runnable> releases = new ArrayDeque<>();

  /** Prefixes whose keys are deleted, and whose room a compaction has yet to give back. */
  private final Set<String> dropped = ConcurrentHashMap.newKeySet();

  Database(Path path, long bound, boolean readOnly) throws RocksDBException {
    long buffer = bufferFor(bound);
    try {
      LRUCache indexCache = Resources.takeIndexCache();
      releases.push(Resources::giveBackIndexCache);
      BloomFilter filter = own(new BloomFilter(10));
      // The system's file cache holds the records; a second cache would only copy them again.
      var recordTables =
          new BlockBasedTableConfig()
              .setFilterPolicy(filter)
              .setFormatVersion(TABLE_FORMAT)
              .setNoBlockCache(true)
              .setBlockSize(2048);
      var indexTables =
          new BlockBasedTableConfig()
              .setFilterPolicy(filter)
              .setFormatVersion(TABLE_FORMAT)
              .setBlockCache(indexCache);
      List<ColumnFamilyDescriptor> families =
          List.of(
              new ColumnFamilyDescriptor(
                  RocksDB.DEFAULT_COLUMN_FAMILY,
                  family(bound, Math.max(SMALLEST_BUFFER, buffer / 4), 0.02)
                      .setTableFormatConfig(indexTables)),
              new ColumnFamilyDescriptor(
                  "records".getBytes(UTF_8),
                  family(bound, buffer, 0.005).setTableFormatConfig(recordTables)));
      List<ColumnFamilyHandle> handles = new ArrayList<>();
      DBOptions options = options(buffer);
      rocks =
          own(
              readOnly
                  ? RocksDB.openReadOnly(options, path.toString(), families, handles)
                  : RocksDB.open(options, path.toString(), families, handles));
      index = own(handles.get(0));
      records = own(handles.get(1));
      recordsId = records.getID();
      writing = own(new WriteOptions());
      compacting = own(new CompactRangeOptions());
    } catch (RocksDBException | RuntimeException e) {
      close();
      throw e;
    }
  }

  /** Returns how much is written before RocksDB turns its log into a table. */
  static long bufferFor(long bound) {
    return Math.max(SMALLEST_BUFFER, Math.min(LARGEST_BUFFER, bound / 32));
  }

  /**
   * Returns how many new tables gather before they are compacted. The more, the less often old
   * records are rewritten, and the more dead ones wait; only a bound says how much room they have.
   */
  static int freshTablesFor(long bound) {
    long fitting = bound == Long.MAX_VALUE ? 0 : bound / 10 / bufferFor(bound);
    return (int) Math.max(FEWEST_FRESH_TABLES, Math.min(MOST_FRESH_TABLES, fitting));
  }

  private <T extends AbstractNativeReference> T own(T resource) {
    releases.push(resource::close);
    return resource;
  }

  private DBOptions options(long buffer) {
    return own(new DBOptions())
        .setCreateIfMissing(true)
        .setCreateMissingColumnFamilies(true)
        // The default would go on without all that follows a damaged write, and so with old values.
        .setWalRecoveryMode(WALRecoveryMode.TolerateCorruptedTailRecords)
        // An error in reading a mapped file is a signal, which kills the JVM.
        .setAllowMmapReads(false)
        .setMaxOpenFiles(Resources.OPEN_TABLES)
        .setTableCacheNumshardbits(0)
        .setMaxFileOpeningThreads(1)
        .setAllowFAllocate(false)
        .setMaxTotalWalSize(2 * buffer)
        .setMaxManifestFileSize(buffer / 2)
        .setInfoLogLevel(InfoLogLevel.ERROR_LEVEL)
        .setMaxLogFileSize(SMALLEST_BUFFER)
        .setKeepLogFileNum(1)
        .setStatsDumpPeriodSec(0)
        .setStatsPersistPeriodSec(0);
  }

  private ColumnFamilyOptions family(long bound, long ownBuffer, double filterShare) {
    long buffer = bufferFor(bound);
    int fresh = freshTablesFor(bound);
    return own(new ColumnFamilyOptions())
        .setCompressionType(CompressionType.NO_COMPRESSION)
        .setWriteBufferSize(ownBuffer)
        .setMemtablePrefixBloomSizeRatio(filterShare)
        .setMemtableWholeKeyFiltering(true)
        .setTargetFileSizeBase(buffer)
        .setTargetFileSizeMultiplier(buffer == LARGEST_BUFFER ? 2 : 1)
        .setLevel0FileNumCompactionTrigger(fresh)
        .setLevel0SlowdownWritesTrigger(fresh + 16)
        .setLevel0StopWritesTrigger(fresh + 32)
        .setMaxBytesForLevelBase(fresh * buffer)
        .setMaxCompactionBytes(2 * buffer * fresh);
  }

  /** The batch is in the log, and so in the system's hands, when this returns. */
  void write(Batch batch) throws RocksDBException {
    try (WriteBatch copy = batch.toNative()) {
      rocks.write(writing, copy);
    }
  }

  long tableBytes() throws RocksDBException {
    return rocks.getAggregatedLongProperty("rocksdb.live-sst-files-size");
  }

  long bufferedBytes() throws RocksDBException {
    return rocks.getAggregatedLongProperty("rocksdb.cur-size-active-mem-table");
  }

  /** Sets the write buffers on their way to tables, and returns what they held. */
  long beginFlush() throws RocksDBException {
    long bytes = bufferedBytes();
    try (var hasty = new FlushOptions().setWaitForFlush(false).setAllowWriteStall(true)) {
      rocks.flush(hasty, List.of(index, records));
    }
    return bytes;
  }

  /** Rewrites a prefix's keys without what has been deleted or replaced. Returns what is left. */
  long compact(String prefix) throws RocksDBException {
    byte[] from = prefix.isEmpty() ? null : prefix.getBytes(UTF_8);
    byte[] to = prefix.isEmpty() ? null : endOf(prefix);
    try {
      rocks.compactRange(records, from, to, compacting);
      rocks.compactRange(index, from, to, compacting);
      dropped.remove(prefix);
    } catch (RocksDBException e) {
      if (!compacting.canceled()) {
        throw e;
      }
    }
    return tableBytes();
  }

  /** Ends the compactions that were asked for, and later ones, since they hold up a close. */
  void stopCompacting() {
    compacting.setCanceled(true);
  }

  /** Frees what {@link #deleteAll} has left, for which no later opening would look. */
  void compactDropped() throws RocksDBException {
    compacting.setCanceled(false);
    for (String prefix : dropped) {
      compact(prefix);
    }
  }

  /** Every key goes on with a letter. */
  private static byte[] endOf(String prefix) {
    return (prefix + "~").getBytes(UTF_8);
  }

  /** Deletes the keys of a prefix, and returns whether they were worth a compaction. */
  boolean deleteAll(String prefix) throws RocksDBException {
    long bytes = new RecordStore(this, prefix).bytes();
    try (WriteBatch batch = new WriteBatch()) {
      batch.deleteRange(records, prefix.getBytes(UTF_8), endOf(prefix));
      batch.deleteRange(index, prefix.getBytes(UTF_8), endOf(prefix));
      rocks.write(writing, batch);
    }
    if (bytes > LEAST_GARBAGE) {
      dropped.add(prefix);
    }
    return bytes > LEAST_GARBAGE;
  }

  /** Returns the prefixes of some length that have keys. */
  List<String> prefixes(int length) throws RocksDBException {
    List<String> prefixes = new ArrayList<>();
    try (RocksIterator keys = rocks.newIterator(index)) {
      for (keys.seekToFirst();
          keys.isValid();
          keys.seek(endOf(prefixes.get(prefixes.size() - 1)))) {
        prefixes.add(new String(keys.key(), 0, length, UTF_8));
      }
      keys.status();
    }
    return prefixes;
  }

  /** Turns the log into tables, where damage costs a record and not all that follows it. */
  void settle() throws RocksDBException {
    try (var waiting = new FlushOptions().setWaitForFlush(true)) {
      rocks.flush(waiting, List.of(index, records));
    }
  }

  @Override
  public void close() {
    while (!releases.isEmpty()) {
      releases.pop().run();
    }
  }
}
