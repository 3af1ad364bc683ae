package dev.larder.internal.table;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One segment's chained hash table, of entries that carry their own links.
 *
 * <p>{@link #find} and {@link #size} need no lock and never wait; the caller serialises the rest.
 * Unlocked reads are safe because every link is published with release order, a removed entry keeps
 * its link, and {@link #moveTo} puts an entry into the new array before it leaves the old one.
 *
 * <p>The lowest bits of a hash have chosen the segment, and the next choose the bin. Read
 * backwards, those are a <em>position</em> that puts the bins in the same order at every table
 * size, which lets {@link #scan} resume after a resize.
 */
public final class Table<E extends Keyed> {
  /** The cursor that {@link #scan} returns when it has reached the end. */
  public static final long END = 1L << 32;

  /** Chance alone makes a longer chain about once in ten billion bins. */
  private static final int LONGEST_CHAIN = 12;

  private static final int BINS_PER_SCAN = 32;
  private static final @Nullable Keyed[] EMPTY = new Keyed[1];
  private static final VarHandle BIN = MethodHandles.arrayElementVarHandle(Keyed[].class);
  private static final VarHandle SIZE = Handles.of(MethodHandles.lookup(), "size", int.class);

  private final @Nullable Bins shared;
  private final int stripe;
  private final int stripeBits;
  private final int segmentBits;
  private final boolean identity;
  private volatile @Nullable Keyed[] bins;
  private volatile @Nullable Keyed @Nullable [] moving;
  private volatile @Nullable Overflow overflow;
  private volatile int size;

  /**
   * Creates a table that lives in one stripe of a shared array.
   *
   * @param identity whether keys are compared by identity, through a {@link WeakKey} if need be
   */
  public Table(Bins shared, int stripe, boolean identity) {
    this.shared = shared;
    this.stripe = stripe;
    this.identity = identity;
    stripeBits = shared.stripeBits;
    segmentBits = shared.stripeBits;
    bins = shared.newest();
    shared.arrived(stripe, bins);
  }

  /** Creates a table with an array of its own, for the same hashes as a segment's main table. */
  public Table(Table<?> main, boolean identity) {
    this.identity = identity;
    shared = null;
    stripe = 0;
    stripeBits = 0;
    segmentBits = main.segmentBits;
    bins = EMPTY;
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
    for (Keyed entry = headAcquire(array, index(array, hash)); entry != null; entry = entry.next) {
      if (entry.hash == hash && (entry.key == key || matches(entry.key, key))) {
        return entry;
      }
    }
    return null;
  }

  /** Returns an entry that passes a test, calling no key. It may miss among many collisions. */
  @SuppressWarnings("unchecked") // only an E is ever added
  public @Nullable E findInChain(int hash, Predicate<E> test) {
    Keyed entry = bins[index(bins, hash)];
    while (entry != null && !test.test((E) entry)) {
      entry = entry.next;
    }
    return (E) entry;
  }

  /** Returns the first chained entry of a hash. It stays the first until it is removed. */
  @SuppressWarnings("unchecked") // only an E is ever added
  public @Nullable E firstInChain(int hash) {
    Keyed entry = bins[index(bins, hash)];
    while (entry != null && entry.hash != hash) {
      entry = entry.next;
    }
    return (E) entry;
  }

  private boolean matches(Object held, Object key) {
    return identity ? held instanceof WeakKey weak && weak.refersTo(key) : key.equals(held);
  }

  /** A miss counts only if the entry cannot have been moved away during the search. */
  private @Nullable Keyed findElsewhere(@Nullable Keyed[] searched, int hash, Object key) {
    while (true) {
      @Nullable Keyed[] target = moving;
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
    makeRoom();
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
      if (shared != null && overflow == null) {
        shared.noteOverflow();
      }
      Overflow crowd = Objects.requireNonNullElseGet(overflow, Overflow::new);
      crowd.add(entry);
      overflow = crowd;
    }
    SIZE.setRelease(this, size + 1);
  }

  /** Grows just short of one entry a bin, so that a power-of-two bound is not on the brink. */
  private void makeRoom() {
    Overflow crowd = overflow;
    int chained = crowd == null ? size : size - crowd.size();
    int count = binCount(bins);
    boolean crowded = chained >= count - count / 32;
    if (shared != null) {
      if (crowded) {
        shared.growFrom(bins);
      }
      catchUp();
    } else if (crowded || bins == EMPTY) {
      moveTo(new Keyed[Math.max(4, count * 2)]);
    }
  }

  /** Follows the other tables of the cache into their newest array. */
  public void catchUp() {
    if (shared != null && bins != shared.newest()) {
      moveTo(shared.newest());
      shared.arrived(stripe, bins);
    }
  }

  /**
   * Chains are moved from the tail. A tail has no successor to lose, so a reader on the old chain
   * still meets every entry that has not moved, and finds the others through {@link #moving}.
   */
  private void moveTo(@Nullable Keyed[] target) {
    @Nullable Keyed[] source = bins;
    moving = target;
    for (int index = stripe; index < source.length; index += 1 << stripeBits) {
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
    moving = null;
  }

  /** Removes this very entry, without calling its key. Returns whether it was here. */
  public boolean remove(E entry) {
    if (!splice(entry, null)) {
      return false;
    }
    SIZE.setRelease(this, size - 1);
    // A table of claims or notices is large only for as long as one bulk call.
    if (shared == null && size == 0 && bins.length > BINS_PER_SCAN) {
      bins = new Keyed[4];
    }
    return true;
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
    if (crowd.size() == 0) {
      overflow = null;
    }
    return true;
  }

  /**
   * Visits the next few bins. A walk from cursor 0 to {@link #END} meets no key twice, and meets
   * every entry that stays throughout, however the table changes between the calls.
   *
   * @return the cursor to go on from
   */
  @SuppressWarnings("unchecked") // only an E is ever added
  public long scan(long cursor, Consumer<? super E> visitor) {
    if (size == 0) {
      return END;
    }
    @Nullable Keyed[] array = bins;
    long span = END / binCount(array);
    long end = Math.min(END, (cursor / span + BINS_PER_SCAN) * span);
    for (long start = cursor / span * span; start < end; start += span) {
      int index = (Integer.reverse((int) start) << stripeBits) | stripe;
      for (Keyed entry = array[index]; entry != null; entry = entry.next) {
        if (position(entry) >= cursor) {
          visitor.accept((E) entry);
        }
      }
    }
    Overflow crowd = overflow;
    if (crowd != null) {
      crowd.scan(this::position, cursor, end, entry -> visitor.accept((E) entry));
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

  private long position(Keyed entry) {
    return Integer.toUnsignedLong(Integer.reverse(entry.hash >>> segmentBits));
  }

  private int binCount(@Nullable Keyed[] array) {
    return array.length >>> stripeBits;
  }

  private int index(@Nullable Keyed[] array, int hash) {
    return (hash >>> (segmentBits - stripeBits)) & (array.length - 1);
  }

  /** A fence, because reading through the handle would check the type of every head. */
  static @Nullable Keyed headAcquire(@Nullable Keyed[] array, int index) {
    Keyed head = array[index];
    VarHandle.acquireFence();
    return head;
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
