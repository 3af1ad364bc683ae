package dev.larder.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.Slot;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;

/**
 * The records of one shelf and the index to them, changed together in atomic batches. The index is
 * on disk too, so the heap holds nothing for an entry. The caller serialises the changes.
 */
final class RecordStore {
  /** Then an address; holds an {@link Entry}. */
  private static final byte ENTRY = 'e';

  /** Then a sequence number; holds an address. This is the order of eviction. */
  private static final byte QUEUE = 'q';

  /** Then a deadline and a sequence number; holds an address. */
  private static final byte DEADLINE = 'd';

  /** Holds the count, the bytes and the next sequence number. */
  private static final byte TOTALS = 't';

  /** What the index and RocksDB add to an entry, besides copies of its address. */
  static final int OVERHEAD = 120;

  /** The most that a change's seven rows take in a batch, besides copies of its key and record. */
  private static final int MOST_IN_ROWS =
      7 * Batch.MOST_FRAMING + 6 * (Labels.PREFIX_LENGTH + 1) + 13 * Long.BYTES;

  /** A lookup that more changes than this have followed is done again. */
  static final int REMEMBERED = 64;

  /** What the index has on an address. */
  record Entry(long sequence, long deadline, long writtenAt, long bytes) {}

  /** A row of the index, with the sequence number or the deadline that its key begins with. */
  record Row(long number, String address) {}

  /** What a store had on an address, after all its changes before a sequence number. */
  record Lookup(RecordStore store, long sequence, @Nullable Entry entry) {}

  final Database database;

  /** What each key begins with, in ASCII. */
  private final String prefix;

  private volatile long count;
  private volatile long bytes;
  private volatile long nextSequence;

  /** The hashes of the addresses that changed last, by sequence number. */
  private final int[] changed = new int[REMEMBERED];

  /** No deadline is earlier, so a search from here meets none of the rows deleted before. */
  private volatile long earliest;

  /** Whether any entry has had a deadline. Until then a read needs no look at the index. */
  private volatile boolean mortal;

  RecordStore(Database database, String prefix) throws RocksDBException {
    this.database = database;
    this.prefix = prefix;
    byte[] totals = database.rocks.get(database.index, keyOf(TOTALS));
    if (totals != null) {
      ByteBuffer fields = ByteBuffer.wrap(totals);
      count = fields.getLong();
      bytes = fields.getLong();
      nextSequence = fields.getLong();
    }
    mortal = !soonest(1).isEmpty();
  }

  long count() {
    return count;
  }

  long bytes() {
    return bytes;
  }

  long earliest() {
    return earliest;
  }

  static long bytesFor(String address, byte[] record) {
    return record.length + 4L * address.getBytes(UTF_8).length + OVERHEAD;
  }

  /** Needs no lock. Returns false if a write came between its two lookups. */
  boolean read(Slot slot) throws RocksDBException {
    byte[] record = database.rocks.get(database.records, (prefix + slot.address).getBytes(UTF_8));
    Entry entry = record != null && mortal ? find(slot.address) : null;
    boolean agreed =
        record == null
            || !mortal
            || (entry != null && entry.writtenAt() == Records.writtenAt(record));
    slot.record = agreed ? record : null;
    slot.deadline = entry == null ? Slot.NEVER : entry.deadline();
    return agreed;
  }

  @Nullable Entry find(String address) throws RocksDBException {
    byte[] row = database.rocks.get(database.index, entryKey(address));
    if (row == null) {
      return null;
    }
    ByteBuffer fields = ByteBuffer.wrap(row);
    return new Entry(fields.getLong(), fields.getLong(), fields.getLong(), fields.getLong());
  }

  /** Needs no lock, so that one writer can search the index while another writes. */
  Lookup lookAhead(String address) throws RocksDBException {
    long sequence = nextSequence;
    return new Lookup(this, sequence, find(address));
  }

  /** Returns what was found ahead, unless the address may have changed since. */
  @Nullable Entry find(String address, @Nullable Lookup ahead) throws RocksDBException {
    if (ahead == null || ahead.store() != this || nextSequence - ahead.sequence() > REMEMBERED) {
      return find(address);
    }
    for (long sequence = ahead.sequence(); sequence < nextSequence; sequence++) {
      if (changed[Math.floorMod(sequence, REMEMBERED)] == address.hashCode()) {
        return find(address);
      }
    }
    return ahead.entry();
  }

  void put(String address, byte[] record, long deadline) throws RocksDBException {
    put(address, find(address), record, deadline);
  }

  /** Takes what {@link #find} has just returned. */
  void put(String address, @Nullable Entry old, byte[] record, long deadline)
      throws RocksDBException {
    change(
        address,
        old,
        new Entry(nextSequence, deadline, Records.writtenAt(record), bytesFor(address, record)),
        record);
  }

  /** Gives an entry a deadline, and sends it to the back of the queue. */
  void renew(String address, Entry entry, long deadline) throws RocksDBException {
    change(
        address, entry, new Entry(nextSequence, deadline, entry.writtenAt(), entry.bytes()), null);
  }

  /** Takes what {@link #find} has just returned. */
  void remove(String address, @Nullable Entry entry) throws RocksDBException {
    if (entry != null) {
      change(address, entry, null, null);
    }
  }

  private void change(
      String address, @Nullable Entry old, @Nullable Entry now, byte @Nullable [] record)
      throws RocksDBException {
    byte[] key = (prefix + address).getBytes(UTF_8);
    long newCount = count + (now == null ? 0 : 1) - (old == null ? 0 : 1);
    long newBytes = bytes + (now == null ? 0 : now.bytes()) - (old == null ? 0 : old.bytes());
    Batch batch = new Batch(MOST_IN_ROWS + 4 * key.length + (record == null ? 0 : record.length));
    if (old != null) {
      batch.delete(Batch.DEFAULT_FAMILY, keyOf(QUEUE, old.sequence()));
      if (old.deadline() != Slot.NEVER) {
        batch.delete(Batch.DEFAULT_FAMILY, keyOf(DEADLINE, old.deadline(), old.sequence()));
      }
    }
    if (now == null) {
      batch.delete(Batch.DEFAULT_FAMILY, entryKey(address));
      batch.delete(database.recordsId, key);
    } else {
      addRows(batch, address, now);
    }
    if (record != null) {
      batch.put(database.recordsId, key, record);
    }
    batch.put(Batch.DEFAULT_FAMILY, keyOf(TOTALS), longs(newCount, newBytes, nextSequence + 1));
    database.write(batch);
    count = newCount;
    bytes = newBytes;
    advance(address);
  }

  private void addRows(Batch batch, String address, Entry entry) {
    byte[] text = address.getBytes(UTF_8);
    batch.put(
        Batch.DEFAULT_FAMILY,
        entryKey(address),
        longs(entry.sequence(), entry.deadline(), entry.writtenAt(), entry.bytes()));
    batch.put(Batch.DEFAULT_FAMILY, keyOf(QUEUE, entry.sequence()), text);
    if (entry.deadline() != Slot.NEVER) {
      batch.put(Batch.DEFAULT_FAMILY, keyOf(DEADLINE, entry.deadline(), entry.sequence()), text);
      mortal = true;
      earliest = Math.min(earliest(), entry.deadline());
    }
  }

  /** Call once a change can be read. */
  private void advance(String address) {
    long sequence = nextSequence;
    changed[Math.floorMod(sequence, REMEMBERED)] = address.hashCode();
    nextSequence = sequence + 1;
  }

  /** Returns the rows of the earliest deadlines. */
  List<Row> soonest(int limit) throws RocksDBException {
    List<Row> rows = rows(keyOf(DEADLINE, earliest), limit);
    earliest = rows.isEmpty() ? Slot.NEVER : rows.get(0).number();
    return rows;
  }

  /** Returns rows of the queue, from a sequence number on. */
  List<Row> queueFrom(long sequence, int limit) throws RocksDBException {
    return rows(keyOf(QUEUE, sequence), limit);
  }

  /** Returns the rows of the addresses that follow one, in a fixed order. Needs no lock. */
  List<Row> entriesAfter(String address, int limit) throws RocksDBException {
    return rows(entryKey(address + "\0"), limit);
  }

  /** The upper bound keeps a search from wading through the deleted rows of the next kind. */
  private List<Row> rows(byte[] from, int limit) throws RocksDBException {
    List<Row> rows = new ArrayList<>();
    int start = prefix.length() + 1;
    byte kind = from[start - 1];
    try (var end = new Slice(keyOf((byte) (kind + 1)));
        var options = new ReadOptions().setIterateUpperBound(end);
        RocksIterator iterator = database.rocks.newIterator(database.index, options)) {
      for (iterator.seek(from); rows.size() < limit && iterator.isValid(); iterator.next()) {
        byte[] key = iterator.key();
        rows.add(
            kind == ENTRY
                ? new Row(0, new String(key, start, key.length - start, UTF_8))
                : new Row(
                    ByteBuffer.wrap(key).getLong(start), new String(iterator.value(), UTF_8)));
      }
      iterator.status();
    }
    return rows;
  }

  private byte[] entryKey(String address) {
    return (prefix + (char) ENTRY + address).getBytes(UTF_8);
  }

  private byte[] keyOf(byte kind, long... numbers) {
    return ByteBuffer.allocate(prefix.length() + 1 + Long.BYTES * numbers.length)
        .put(prefix.getBytes(UTF_8))
        .put(kind)
        .put(longs(numbers))
        .array();
  }

  private static byte[] longs(long... numbers) {
    ByteBuffer buffer = ByteBuffer.allocate(Long.BYTES * numbers.length);
    buffer.asLongBuffer().put(numbers);
    return buffer.array();
  }
}
