package dev.larder.disk;

import java.util.regex.Pattern;
import org.rocksdb.RocksDBException;
import org.rocksdb.Status;

/** Tells a fault of a store's files from one of their surroundings, which passes by itself. */
final class Faults {
  private static final Pattern NO_ROOM =
      Pattern.compile("(?i)no space left|not enough (space|quota)|quota exceeded");
  private static final Pattern SURROUNDINGS =
      Pattern.compile(
          "(?i)file too large|too many open|read-only file|allocate memory|while lock file|lock hold by");

  private Faults() {}

  static boolean isNoRoom(Exception failure) {
    return hasSubCode(failure, Status.SubCode.NoSpace) || NO_ROOM.matcher(reasonOf(failure)).find();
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

  private static boolean isPassing(Exception failure) {
    return isNoRoom(failure) || SURROUNDINGS.matcher(reasonOf(failure)).find();
  }

  /** Returns the message without its paths, in which a cache's name could mislead. */
  private static String reasonOf(Exception failure) {
    return ("" + failure.getMessage()).replaceAll("\\S*[/\\\\]\\S*", "");
  }
}
