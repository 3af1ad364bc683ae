package dev.larder.internal.tier;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The records that hold no entry: a first byte that is no format's, a zero, the time of writing
 * where an entry has it, and an address.
 */
final class Pointers {
  private static final byte MARK = 'p';
  private static final int ADDRESS = Records.WRITTEN_AT + Long.BYTES;

  /** As long as a record's header at least, which a tier may rely on. */
  private static final int LENGTH = ADDRESS + Addresses.HASHED.length() + 64;

  private Pointers() {}

  /** Takes a hashed address, or an empty one for a mere mark. */
  static byte[] to(String address, long writtenAt) {
    return ByteBuffer.allocate(LENGTH)
        .put(MARK)
        .put((byte) 0)
        .putLong(writtenAt)
        .put(address.getBytes(UTF_8))
        .array();
  }

  /** Returns null unless the slot holds a pointer. */
  static @Nullable String targetOf(Slot slot) {
    byte[] record = slot.record;
    if (record == null || record.length != LENGTH || record[0] != MARK) {
      return null;
    }
    String target = new String(record, ADDRESS, LENGTH - ADDRESS, UTF_8);
    return Addresses.isHashed(target) && !target.equals(slot.address) ? target : null;
  }
}
