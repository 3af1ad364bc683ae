package dev.larder.disk;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.rocksdb.LRUCache;

/** The native memory and the open files that all stores share. */
final class Resources {
  /** What the write buffers of all stores may hold before the fullest is written out. */
  private static final long BUFFERS = 48 << 20;

  private static final long BYTES_PER_LOOK = 2 << 20;

  /** How many of its tables a store keeps open. */
  static final int OPEN_TABLES = (int) Math.max(32, Math.min(4096, fileLimit() / 16));

  private static final Set<Store> STORES = ConcurrentHashMap.newKeySet();
  private static final AtomicLong WRITTEN = new AtomicLong();

  // Guarded by the class.
  private static @Nullable LRUCache indexCache;
  private static int indexCacheUsers;

  private Resources() {}

  /** Returns the cache of all indexes, which each caller gives back once. */
  static synchronized LRUCache takeIndexCache() {
    if (indexCache == null) {
      indexCache = new LRUCache(32 << 20, 2);
    }
    indexCacheUsers++;
    return indexCache;
  }

  /** The last user frees it, since to collect an undeployed application's classes would not. */
  static synchronized void giveBackIndexCache() {
    if (--indexCacheUsers == 0) {
      requireNonNull(indexCache).close();
      indexCache = null;
    }
  }

  private static long fileLimit() {
    try {
      Matcher limit =
          Pattern.compile("open files +(\\d{1,9}) ")
              .matcher(Files.readString(Path.of("/proc/self/limits")));
      return limit.find() ? Long.parseLong(limit.group(1)) : Long.MAX_VALUE;
    } catch (IOException notLinux) {
      return 8192;
    }
  }

  static void add(Store store) {
    STORES.add(store);
  }

  static void remove(Store store) {
    STORES.remove(store);
  }

  /**
   * Counts a write, and never waits. RocksDB's own manager of buffers flushes only the database
   * that is being written, however little that holds.
   */
  static void charge(long bytes) {
    long total = WRITTEN.addAndGet(bytes);
    if (total / BYTES_PER_LOOK == (total - bytes) / BYTES_PER_LOOK || STORES.size() < 2) {
      return;
    }
    Map<Store, Long> held = new HashMap<>();
    STORES.forEach(store -> held.put(store, store.ifOpen(Database::bufferedBytes)));
    long excess = held.values().stream().mapToLong(each -> each).sum() - BUFFERS;
    while (excess > 0) {
      Store fullest = Collections.max(held.entrySet(), Map.Entry.comparingByValue()).getKey();
      excess -= requireNonNull(held.remove(fullest));
      fullest.ifOpen(Database::beginFlush);
    }
  }
}
