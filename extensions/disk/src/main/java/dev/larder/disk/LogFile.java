package dev.larder.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;

/**
 * Reads the frames of one of RocksDB's logs, to tell what a loss of power leaves from other damage.
 * RocksDB's modes of recovery take both for the same: either loses what was promised, or passes
 * over writes and so brings old values back.
 */
final class LogFile {
  private static final int BLOCK = 32 << 10;
  private static final int PAGE = 4 << 10;
  private static final int HEADER = 7;

  // The types of frame that begin or end a record.
  private static final byte FULL = 1;
  private static final byte FIRST = 2;
  private static final byte LAST = 4;

  private final ByteBuffer bytes;

  /** Where the first frame begins that is not whole, or the file's length. */
  final int soundLength;

  LogFile(Path file) throws IOException {
    bytes = ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
    int at = 0;
    for (int end = endOfFrame(0); end > 0; end = endOfFrame(at)) {
      at = startAfter(end);
    }
    soundLength = at;
  }

  /** A block is padded where it has no room for a header. */
  private int startAfter(int end) {
    return BLOCK - end % BLOCK < HEADER ? Math.min(bytes.limit(), end + BLOCK - end % BLOCK) : end;
  }

  /** Returns the first frame's content of each whole record before the first fault. */
  List<ByteBuffer> recordStarts() {
    List<ByteBuffer> starts = new ArrayList<>();
    ByteBuffer start = ByteBuffer.allocate(0);
    for (int at = 0; at < soundLength; ) {
      int end = endOfFrame(at);
      byte type = bytes.get(at + HEADER - 1);
      if (type == FULL || type == FIRST) {
        start = bytes.slice(at + HEADER, end - at - HEADER);
      }
      if (type == FULL || type == LAST) {
        starts.add(start);
      }
      at = startAfter(end);
    }
    return starts;
  }

  /** Returns 0 if no whole frame begins here. */
  private int endOfFrame(int at) {
    if (at + HEADER > bytes.limit() || bytes.get(at + HEADER - 1) == 0) {
      return 0;
    }
    int length = Short.toUnsignedInt(bytes.getShort(at + Integer.BYTES));
    if (at % BLOCK + HEADER + length > BLOCK || at + HEADER + length > bytes.limit()) {
      return 0;
    }
    CRC32C crc = new CRC32C();
    crc.update(bytes.array(), at + HEADER - 1, length + 1);
    int masked = Integer.rotateRight((int) crc.getValue(), 15) + 0xa282ead8;
    return masked == bytes.getInt(at) ? at + HEADER + length : 0;
  }

  boolean isSound() {
    return soundLength == bytes.limit();
  }

  /** Whether nothing whole follows the first fault, or only after a page that was never written. */
  boolean isTorn() {
    int next = soundLength + 1;
    while (next < bytes.limit() && endOfFrame(next) == 0) {
      next++;
    }
    byte[] blank = new byte[PAGE];
    for (int page = soundLength / PAGE * PAGE;
        page < next && page + PAGE <= bytes.limit();
        page += PAGE) {
      int from = Math.max(page, soundLength);
      if (page + PAGE - from >= HEADER
          && Arrays.equals(bytes.array(), from, page + PAGE, blank, from - page, PAGE)) {
        return true;
      }
    }
    return next >= bytes.limit();
  }
}
