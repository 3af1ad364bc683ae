package dev.larder.internal.table;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A chained hash table of entries that carry their own links.
 *
 * <p>{@link #find} and {@link #size} need no lock and never wait; the caller serialises the rest.
 * Unlocked reads are safe because every link is published with release order, a removed entry keeps
 * its link, and {@link #grow} puts an entry into the new array before it leaves the old one.
 *
 * <p>A bin is chosen by the high bits of the hash, so bins lie in hash order at every table size.
 * That is what lets {@link #scan} resume after a resize.
 */
public final class Table<E extends Keyed> {
  /** The cursor that {@link #scan} returns when it has reached the end. */
  public static final long END = 1L << 32;

  /** Chance alone makes a longer chain about once in ten billion bins. */
  private static final int LONGEST_CHAIN = 12;

  private static final int MOST_BINS = 1 << 28;
  private static final int BINS_PER_SCAN = 32;
  private static final @Nullable Keyed[] EMPTY = new Keyed[1];
  private static final VarHandle BIN = MethodHandles.arrayElementVarHandle(Keyed[].class);
  private static final VarHandle SIZE = Handles.of(MethodHandles.lookup(), "size", int.class);

  private final int spentBits;
  private final boolean identity;
  private volatile @Nullable Keyed[] bins = EMPTY;
  private volatile @Nullable Keyed @Nullable [] growing;
  private volatile @Nullable Overflow overflow;
  private volatile int size;

  /**
   * Creates an empty table.
   *
   * @param spentBits how many high bits are the same in every hash, having chosen the segment
   * @param identity whether keys are compared by identity, through a {@link WeakKey} if need be
   */
  public Table(int spentBits, boolean identity) {
    this.spentBits = spentBits;
    this.identity = identity;
  }

  public int size() {
    return size;
  }

  /** Returns the entry for a key. */
  @SuppressWarnings("unchecked") // only an E is ever added
  public @Nullable E find(int hash, Object key) {
    @Nullable Keyed[] searched = bins;
    Keyed found = search(searched, hash, key);
    return (E) (found != null ? found : findElsewhere(searched, hash, key));
  }

  private @Nullable Keyed search(@Nullable Keyed[] array, int hash, Object key) {
    for (Keyed entry = head(array, index(array, hash)); entry != null; entry = entry.next) {
      if (entry.hash == hash && (entry.key == key || matches(entry.key, key))) {
        return entry;
      }
    }
    return null;
  }

  private boolean matches(Object held, Object key) {
    return identity ? held instanceof WeakKey weak && weak.refersTo(key) : key.equals(held);
  }

  /** A miss counts only if the entry cannot have been moved away during the search. */
  private @Nullable Keyed findElsewhere(@Nullable Keyed[] searched, int hash, Object key) {
    while (true) {
      @Nullable Keyed[] target = growing;
      Keyed found = target == null ? null : search(target, hash, key);
      if (found != null) {
        return found;
      }
      @Nullable Keyed[] current = bins;
      if (current == searched) {
        Overflow crowd = overflow;
        return crowd == null ? null : crowd.find(hash, key);
      }
      searched = current;
      found = search(searched, hash, key);
      if (found != null) {
        return found;
      }
    }
  }

  /** Adds an entry whose key is absent. If the key's {@code compareTo} throws, nothing is added. */
  public void add(E entry) {
    if (bins == EMPTY || (size >= bins.length && bins.length < MOST_BINS)) {
      grow();
    }
    @Nullable Keyed[] array = bins;
    int index = index(array, entry.hash);
    Keyed last = null;
    int length = 0;
    for (Keyed other = array[index]; other != null; other = other.next) {
      last = other;
      length++;
    }
    if (length < LONGEST_CHAIN || identity) {
      link(array, index, last, entry);
    } else {
      Overflow crowd = Objects.requireNonNullElseGet(overflow, Overflow::new);
      crowd.add(entry);
      overflow = crowd;
    }
    SIZE.setRelease(this, size + 1);
  }

  /** Removes this very entry, without calling its key. Returns whether it was here. */
  public boolean remove(E entry) {
    boolean removed = splice(entry, null);
    if (removed) {
      SIZE.setRelease(this, size - 1);
    }
    return removed;
  }

  /**
   * Like {@link #remove}, for a table that is usually empty but may have been large for a moment.
   */
  public void removeAndShrink(E entry) {
    if (remove(entry) && size == 0 && bins.length > BINS_PER_SCAN) {
      clear();
    }
  }

  /** Puts an entry with the same key in the place of another; a reader finds one of the two. */
  public void replace(E entry, E successor) {
    splice(entry, successor);
  }

  private boolean splice(Keyed entry, @Nullable Keyed successor) {
    @Nullable Keyed[] array = bins;
    int index = index(array, entry.hash);
    Keyed before = null;
    for (Keyed other = array[index]; other != null; before = other, other = other.next) {
      if (other == entry) {
        if (successor != null) {
          successor.setNextRelease(entry.next);
        }
        link(array, index, before, successor != null ? successor : entry.next);
        return true;
      }
    }
    Overflow crowd = overflow;
    if (crowd == null || !crowd.splice(entry, successor)) {
      return false;
    }
    if (crowd.isEmpty()) {
      overflow = null;
    }
    return true;
  }

  /** Drops every entry, and the memory that held them. */
  public void clear() {
    bins = EMPTY;
    overflow = null;
    size = 0;
  }

  /** Doubles the array until it has room for this many entries. */
  public void reserve(int entries) {
    while (bins.length < Math.min(entries, MOST_BINS)) {
      grow();
    }
  }

  /**
   * Chains are moved from the tail. A tail has no successor to lose, so a reader on the old chain
   * still meets every entry that has not moved, and finds the others through {@link #growing}.
   */
  private void grow() {
    @Nullable Keyed[] source = bins;
    @Nullable Keyed[] target = new Keyed[source.length * 2];
    growing = target;
    for (int index = 0; index < source.length; index++) {
      for (Keyed tail; (tail = source[index]) != null; ) {
        Keyed before = null;
        for (Keyed next; (next = tail.next) != null; tail = next) {
          before = tail;
        }
        int place = index(target, tail.hash);
        tail.setNextRelease(target[place]);
        link(target, place, null, tail);
        link(source, index, before, null);
      }
    }
    bins = target;
    growing = null;
  }

  /**
   * Visits the next few bins. A walk from cursor 0 to {@link #END} meets no key twice, and meets
   * every entry that stays throughout, however the table changes between the calls.
   *
   * @return the cursor to go on from
   */
  @SuppressWarnings("unchecked") // only an E is ever added
  public long scan(long cursor, Consumer<? super E> visitor) {
    @Nullable Keyed[] array = bins;
    long span = END / array.length;
    int first = (int) (cursor / span);
    int limit = Math.min(array.length, first + BINS_PER_SCAN);
    long end = limit * span;
    Consumer<Keyed> inRange =
        entry -> {
          if (position(entry.hash) >= cursor) {
            visitor.accept((E) entry);
          }
        };
    for (int index = first; index < limit; index++) {
      for (Keyed entry = array[index]; entry != null; entry = entry.next) {
        inRange.accept(entry);
      }
    }
    Overflow crowd = overflow;
    if (crowd != null) {
      crowd.scan(this::position, cursor, end, inRange);
    }
    return end;
  }

  /** Returns a copy of the contents. */
  public List<E> toList() {
    List<E> entries = new ArrayList<>(size);
    for (long cursor = 0; cursor < END; ) {
      cursor = scan(cursor, entries::add);
    }
    return entries;
  }

  private long position(int hash) {
    return Integer.toUnsignedLong(hash << spentBits);
  }

  private int index(@Nullable Keyed[] array, int hash) {
    return (int) ((position(hash) * array.length) >>> 32);
  }

  private static @Nullable Keyed head(@Nullable Keyed[] array, int index) {
    return (Keyed) BIN.getVolatile(array, index);
  }

  private static void link(
      @Nullable Keyed[] array, int index, @Nullable Keyed before, @Nullable Keyed entry) {
    if (before == null) {
      BIN.setRelease(array, index, entry);
    } else {
      before.setNextRelease(entry);
    }
  }
}
