package dev.larder.disk;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.tier.Slot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;

/**
 * Gets a store off a full disk. RocksDB needs room to free any, so the files have to go first, and
 * what is alive in them crosses over on the heap.
 */
final class Salvage {
  private static final long MOST_BYTES = Math.min(32 << 20, Runtime.getRuntime().maxMemory() / 8);
  private static final long LEAST_GAIN = 1 << 20;
  private static final int PAGE = 1024;

  private final Map<String, List<Slot>> kept = new HashMap<>();
  private long keptBytes;

  /** How many live entries there was no room for on the heap. */
  long lost;

  private Salvage() {}

  /**
   * Returns what to keep, or null if too much is alive: half of the files, or a tenth if some of it
   * would be lost.
   *
   * @param clocks the time for each prefix
   * @param doubted takes a prefix and an address, joined
   */
  static @Nullable Salvage of(
      Database database, Map<String, Long> clocks, long fileBytes, Predicate<String> doubted)
      throws RocksDBException {
    long most =
        Math.min(
            fileBytes - LEAST_GAIN, Math.max(fileBytes / 10, Math.min(fileBytes / 2, MOST_BYTES)));
    Salvage salvage = new Salvage();
    long alive = 0;
    for (Map.Entry<String, Long> clock : clocks.entrySet()) {
      String prefix = clock.getKey();
      RecordStore records = new RecordStore(database, prefix);
      List<RecordStore.Row> page = records.entriesAfter("", PAGE);
      for (;
          !page.isEmpty();
          page = records.entriesAfter(page.get(page.size() - 1).address(), PAGE)) {
        for (RecordStore.Row row : page) {
          RecordStore.Entry entry = records.find(row.address());
          if (entry != null
              && entry.deadline() > clock.getValue()
              && !doubted.test(prefix + row.address())) {
            alive += entry.bytes();
            if (alive > most) {
              return null;
            }
            salvage.keep(records, prefix, row.address(), entry);
          }
        }
      }
    }
    return most > 0 ? salvage : null;
  }

  private void keep(RecordStore records, String prefix, String address, RecordStore.Entry entry)
      throws RocksDBException {
    Slot slot = new Slot(address);
    if (keptBytes + entry.bytes() <= MOST_BYTES && records.read(slot) && slot.record != null) {
      keptBytes += entry.bytes();
      kept.computeIfAbsent(prefix, any -> new ArrayList<>()).add(slot);
    } else {
      lost++;
    }
  }

  void writeTo(Database database) throws RocksDBException {
    for (Map.Entry<String, List<Slot>> shelf : kept.entrySet()) {
      RecordStore records = new RecordStore(database, shelf.getKey());
      for (Slot slot : shelf.getValue()) {
        records.put(slot.address, requireNonNull(slot.record), slot.deadline);
      }
    }
    database.rocks.syncWal();
  }
}
