package dev.larder.internal.table;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The array in which the tables of one cache keep their bins, interleaved: each table owns the
 * <em>stripe</em> of slots whose low index bits are its number.
 *
 * <p>A reader thus gets from hash to bin without first finding the segment, which would add a third
 * to the cost of a hit. Tables still resize one at a time, each under its own lock: a crowded one
 * calls for a new array, and the others follow it there.
 */
public final class Bins {
  private static final int LONGEST = 1 << 30;

  final int stripeBits;
  private volatile @Nullable Keyed[] newest;

  /** A bit for each stripe that has yet to move to the newest array. Written under this monitor. */
  private volatile long lagging;

  /** The newest array while it has every entry: no table lags, and none has ever overflowed. */
  private volatile @Nullable Keyed @Nullable [] complete;

  private boolean overflowed;
  private Consumer<@Nullable Keyed[]> reader = array -> {};

  /** Creates the array for up to 64 tables, with room for this many entries in all. */
  public Bins(int stripeBits, long entries) {
    this.stripeBits = stripeBits;
    newest = new Keyed[lengthFor(entries)];
    complete = newest;
  }

  /**
   * Returns the entry for a key that is compared by {@code equals}. An entry that is found is
   * present, but null proves nothing: the key's {@link Table} has the last word.
   */
  public @Nullable Keyed findQuickly(int hash, Object key) {
    return findQuickly(newest, hash, key);
  }

  /** As {@link #findQuickly(int, Object)}, in an array that was published, however long ago. */
  public static @Nullable Keyed findQuickly(@Nullable Keyed[] array, int hash, Object key) {
    Keyed entry = Table.headAcquire(array, hash & (array.length - 1));
    while (entry != null && !(entry.hash == hash && (entry.key == key || key.equals(entry.key)))) {
      entry = entry.next;
    }
    return entry;
  }

  /**
   * Returns true only if no entry has this hash. It spares a miss the key's table, whose memory
   * writers keep changing.
   */
  public boolean surelyLacks(int hash) {
    @Nullable Keyed[] array = complete;
    if (array == null) {
      return false;
    }
    Keyed entry = Table.headAcquire(array, hash & (array.length - 1));
    while (entry != null && entry.hash != hash) {
      entry = entry.next;
    }
    return entry == null && complete == array;
  }

  /** Hands the array to a reader now, and again whenever there is a new one. */
  public synchronized void publishTo(Consumer<@Nullable Keyed[]> reader) {
    this.reader = reader;
    reader.accept(newest);
  }

  /** Returns a stripe whose table should {@link Table#catchUp}, or -1 if there is none. */
  public int laggingStripe() {
    long stripes = lagging;
    return stripes == 0 ? -1 : Long.numberOfTrailingZeros(stripes);
  }

  /** Calls for a smaller array, if this one is far too large for so few entries. */
  public synchronized void shrinkTo(long entries) {
    if (lengthFor(entries) <= newest.length / 16) {
      switchTo(lengthFor(entries));
    }
  }

  @Nullable Keyed[] newest() {
    return newest;
  }

  synchronized void growFrom(@Nullable Keyed[] crowded) {
    if (newest == crowded && crowded.length < LONGEST) {
      switchTo(crowded.length * 2);
    }
  }

  synchronized void arrived(int stripe, @Nullable Keyed[] array) {
    if (array == newest) {
      lagging &= ~(1L << stripe);
      complete = lagging == 0 && !overflowed ? array : null;
    }
  }

  synchronized void noteOverflow() {
    overflowed = true;
    complete = null;
  }

  private void switchTo(int length) {
    Keyed[] array = new Keyed[length];
    complete = null;
    newest = array;
    reader.accept(newest);
    lagging = -1L >>> (Long.SIZE - (1 << stripeBits));
  }

  private int lengthFor(long entries) {
    int wanted = (int) Math.min(LONGEST, Math.max(entries, 2 << stripeBits));
    return Integer.highestOneBit(wanted - 1) << 1;
  }
}
