package dev.larder.disk;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/**
 * What the whole edits of RocksDB's list of tables say about its logs. A kill can tear the edit
 * that is being added, which has then had no effect. A list that was cut short later looks the
 * same, but may have lost tables whose log is gone, and so would bring old values back.
 */
final class Manifest {
  // The tags of the fields that begin an edit. Its tables come after them.
  private static final int COMPARATOR = 1;
  private static final int LOG = 2;
  private static final int NEXT_FILE = 3;
  private static final int LAST_SEQUENCE = 4;
  private static final int PREVIOUS_LOG = 9;
  private static final int OLDEST_LOG = 10;
  private static final int LAST_FAMILY = 203;

  /** All that preceded this log is in tables. After an opening, no log has this very number. */
  private long oldestLog;

  /** Files with a lower number than this were there when {@link #oldestLog} was set. */
  private long nextFile;

  /** The log up to which some column family is in tables. */
  private long newestLog;

  private long lastSequence;

  Manifest(LogFile file) {
    file.recordStarts().forEach(this::read);
  }

  private void read(ByteBuffer edit) {
    long next = 0;
    for (boolean known = true; known && edit.hasRemaining(); ) {
      long tag = varint(edit);
      long value = varint(edit);
      switch ((int) tag) {
        case COMPARATOR -> edit.position((int) Math.min(edit.limit(), edit.position() + value));
        case LOG -> newestLog = Math.max(newestLog, value);
        case NEXT_FILE -> next = value;
        case LAST_SEQUENCE -> lastSequence = Math.max(lastSequence, value);
        case OLDEST_LOG -> {
          if (value > oldestLog) {
            oldestLog = value;
            nextFile = 0;
          }
        }
        default -> known = tag == PREVIOUS_LOG || tag == LAST_FAMILY;
      }
    }
    if (nextFile == 0) {
      nextFile = next;
    }
  }

  /** Returns 0 for a number that goes on in the next frame. */
  private static long varint(ByteBuffer bytes) {
    long value = 0;
    for (int shift = 0; bytes.hasRemaining(); shift += 7) {
      byte part = bytes.get();
      value |= (part & 0x7fL) << shift;
      if (part >= 0) {
        return value;
      }
    }
    return 0;
  }

  /** Whether every change before a log's first is in the tables that are listed. */
  boolean leadsUpTo(long number, LogFile log) {
    if (number <= oldestLog) {
      return true;
    }
    if (newestLog > oldestLog || number >= nextFile) {
      return false;
    }
    List<ByteBuffer> batches = log.recordStarts();
    return batches.isEmpty()
        || batches.get(0).order(ByteOrder.LITTLE_ENDIAN).getLong() <= lastSequence + 1;
  }
}
