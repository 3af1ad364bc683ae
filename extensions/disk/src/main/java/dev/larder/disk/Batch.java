package dev.larder.disk;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.rocksdb.WriteBatch;

/**
 * Changes that are made together. They are spelt out on the heap, as RocksDB's log holds them, and
 * cross to RocksDB in one call, where its own batch takes a call and two copies for each.
 */
final class Batch {
  static final int DEFAULT_FAMILY = 0;

  /** A sequence number, which RocksDB fills in, and the number of changes. */
  private static final int HEADER = Long.BYTES + Integer.BYTES;

  // The kinds of change in the default column family, and in one that is named by its number.
  private static final byte DELETE = 0;
  private static final byte PUT = 1;
  private static final byte DELETE_IN = 4;
  private static final byte PUT_IN = 5;

  /** A kind, a column family and two lengths. */
  static final int MOST_FRAMING = 16;

  private final ByteBuffer bytes;
  private int count;

  /** Takes a bound on the keys and values, with {@link #MOST_FRAMING} for each change. */
  Batch(int capacity) {
    bytes = ByteBuffer.allocate(HEADER + capacity).order(ByteOrder.LITTLE_ENDIAN).position(HEADER);
  }

  void put(int family, byte[] key, byte[] value) {
    begin(family, PUT, PUT_IN);
    add(key);
    add(value);
  }

  void delete(int family, byte[] key) {
    begin(family, DELETE, DELETE_IN);
    add(key);
  }

  private void begin(int family, byte inDefault, byte inNamed) {
    count++;
    if (family == DEFAULT_FAMILY) {
      bytes.put(inDefault);
    } else {
      bytes.put(inNamed);
      addVarint(family);
    }
  }

  private void add(byte[] item) {
    addVarint(item.length);
    bytes.put(item);
  }

  private void addVarint(int number) {
    int rest = number;
    for (; rest > 0x7f; rest >>>= 7) {
      bytes.put((byte) (rest | 0x80));
    }
    bytes.put((byte) rest);
  }

  WriteBatch toNative() {
    return new WriteBatch(Arrays.copyOf(bytes.putInt(Long.BYTES, count).array(), bytes.position()));
  }
}
