package dev.larder.disk;

import java.util.regex.Pattern;
import org.rocksdb.RocksDBException;
import org.rocksdb.Status;

/** Tells a fault of a store's files from one of their surroundings, which passes by itself. */
final class Faults {
  private static final Pattern NO_ROOM = Pattern.compile("(?i)no space|not enough space|quota");
  private static final Pattern SURROUNDINGS =
      Pattern.compile(
          "(?i)file too large|too many open|read-only file|allocate memory|while lock file|lock hold by");

  private Faults() {}

  static boolean isNoRoom(Exception failure) {
    return hasSubCode(failure, Status.SubCode.NoSpace)
        || NO_ROOM.matcher("" + failure.getMessage()).find();
  }

  private static boolean hasSubCode(Exception failure, Status.SubCode code) {
    return failure instanceof RocksDBException e
        && e.getStatus() != null
        && e.getStatus().getSubCode() == code;
  }

  private static boolean hasCode(Exception failure, Status.Code code) {
    return failure instanceof RocksDBException e
        && e.getStatus() != null
        && e.getStatus().getCode() == code;
  }

  /** Whether the files are certainly not what was written. */
  static boolean isDamage(Exception failure) {
    return failure instanceof FileCheck.Damage
        || (hasCode(failure, Status.Code.Corruption) && !isPassing(failure));
  }

  /** Whether new files might well work where these do not. A newer RocksDB's are let be. */
  static boolean mayBeOfFiles(Exception failure) {
    return !isPassing(failure)
        && !(failure instanceof Folder.InUse)
        && !hasCode(failure, Status.Code.NotSupported)
        && !("" + failure.getMessage()).contains("Column families not opened");
  }

  /** The system's reason comes last, after any path, in which a cache's name could mislead. */
  private static boolean isPassing(Exception failure) {
    String message = ("" + failure.getMessage()).replaceAll("\\S*[/\\\\]\\S*", "");
    return isNoRoom(failure) || SURROUNDINGS.matcher(message).find();
  }
}
