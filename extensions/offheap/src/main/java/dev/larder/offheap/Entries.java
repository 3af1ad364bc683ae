package dev.larder.offheap;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.Slot;
import java.util.Arrays;

/**
 * The layout of an entry in its chain of blocks: a header, the address and the record. An entry is
 * known by its first block. None of this is a stored format.
 */
final class Entries {
  // The header's ints that other parts of the shard keep.
  static final int HASH = 8;
  static final int NEXT_IN_BUCKET = 12;
  static final int OLDER = 16;
  static final int NEWER = 20;
  static final int CREDITS = 24;
  static final int PLACE_IN_DEADLINES = 28;
  static final int LAST_USE = 32;

  private static final int DEADLINE = 0;
  private static final int ADDRESS_LENGTH = 36;
  private static final int RECORD_LENGTH = 40;
  private static final int HEADER = 44;

  private final Blocks blocks;

  Entries(Blocks blocks) {
    this.blocks = blocks;
  }

  static int blocksFor(byte[] address, byte[] record) {
    return Blocks.neededFor((long) HEADER + address.length + record.length);
  }

  int blocksOf(int entry) {
    return Blocks.neededFor((long) startOfRecord(entry) + blocks.getInt(entry, RECORD_LENGTH));
  }

  /** Returns an entry with no record yet, and no deadline. */
  int create(int length, int hash, byte[] address) {
    int entry = blocks.allocate(length);
    blocks.putLong(entry, DEADLINE, Slot.NEVER);
    blocks.putInt(entry, HASH, hash);
    blocks.putInt(entry, ADDRESS_LENGTH, address.length);
    blocks.write(entry, HEADER, address);
    return entry;
  }

  /** The record has to fit. */
  void setRecord(int entry, byte[] record) {
    blocks.putInt(entry, RECORD_LENGTH, record.length);
    blocks.write(entry, startOfRecord(entry), record);
  }

  byte[] record(int entry) {
    return bytes(entry, startOfRecord(entry), blocks.getInt(entry, RECORD_LENGTH));
  }

  long writtenAt(int entry) {
    int length = Math.min(Records.WRITTEN_AT + Long.BYTES, blocks.getInt(entry, RECORD_LENGTH));
    return Records.versionOf(bytes(entry, startOfRecord(entry), length));
  }

  boolean isAt(int entry, byte[] address) {
    return Arrays.equals(addressBytes(entry), address);
  }

  String address(int entry) {
    return new String(addressBytes(entry), UTF_8);
  }

  long deadline(int entry) {
    return blocks.getLong(entry, DEADLINE);
  }

  void setDeadline(int entry, long deadline) {
    blocks.putLong(entry, DEADLINE, deadline);
  }

  private byte[] addressBytes(int entry) {
    return bytes(entry, HEADER, blocks.getInt(entry, ADDRESS_LENGTH));
  }

  private int startOfRecord(int entry) {
    return HEADER + blocks.getInt(entry, ADDRESS_LENGTH);
  }

  private byte[] bytes(int entry, int offset, int length) {
    byte[] bytes = new byte[length];
    blocks.read(entry, offset, bytes);
    return bytes;
  }
}
