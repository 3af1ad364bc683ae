package dev.larder.internal.size;

import java.lang.ref.WeakReference;
import java.util.BitSet;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Learns which objects many entries of one cache refer to: the field names of JSON maps, literals,
 * reference data. To charge each entry for those would leave much of the bound unused.
 *
 * <p>An object counts as shared once it has been met under several keys, in different values. One
 * key is not enough: the next version of a value has many of the last one's parts, and is then
 * their only holder.
 *
 * <p>Threads race on all of this. A lost update only has an object charged for a while longer.
 */
final class Sharing {
  private static final int SIGHTINGS = 4;
  private static final int WAYS = 4;

  /** So many entries are all looked at; of the later ones, one in {@link #LATER}. */
  private static final int FIRST = 256;

  private static final int LATER = 32;
  private static final int MOST_PER_ENTRY = 256;
  private static final int LARGE = 32;
  private static final int LONGEST_HASHED = 32;

  private static final long TEXT = Shape.of(String.class).bit;

  /**
   * What is suspected of being shared: its identity hash (31 bits), some bits each of the last key
   * and value that it was met in (15 and 14), and the number of sightings (4).
   */
  private final long[] suspects;

  private final @Nullable WeakReference<?>[] shared;

  /** A {@link Shape#bit} for each class in {@link #shared}, which spares the rest a hash. */
  private long classes;

  private int lessons;

  /** Takes a power of two. */
  Sharing(int slots) {
    suspects = new long[slots];
    shared = new WeakReference<?>[slots];
  }

  boolean has(String text) {
    return (classes & TEXT) != 0 && isListed(text);
  }

  boolean has(Object object, Shape shape) {
    return (classes & shape.bit) != 0 && isListed(object);
  }

  @SuppressWarnings("unchecked") // it is only compared
  private boolean isListed(Object object) {
    int first = firstWay(object);
    for (int way = first; way < first + WAYS; way++) {
      var listed = (WeakReference<Object>) shared[way];
      if (listed == null) {
        return false;
      }
      if (listed.refersTo(object)) {
        return true;
      }
    }
    return false;
  }

  /** A short string's own hash is cheaper than a first identity hash. */
  private int firstWay(Object object) {
    int hash =
        object instanceof String text && text.length() <= LONGEST_HASHED
            ? text.hashCode()
            : System.identityHashCode(object);
    return ((hash * 0x9e3779b9) >>> 16) & (shared.length - WAYS);
  }

  /** Returns null unless this entry is one to learn from. */
  @Nullable Lesson lessonIn(int keyHash, Object value) {
    if (lessons < FIRST) {
      lessons++;
    } else if (ThreadLocalRandom.current().nextInt(LATER) != 0) {
      return null;
    }
    return new Lesson(keyHash, value);
  }

  /** Looks at the first objects of one entry, which it knows by their places in the walk. */
  final class Lesson {
    private final long key;
    private final long holder;

    /** The parts of an object that has been met before. They would crowd it out of the tables. */
    private final BitSet skipped = new BitSet();

    /** So would those of a large collection that is itself shared, before that can be known. */
    private final boolean entersLarge = ThreadLocalRandom.current().nextInt(8) == 0;

    private Lesson(int keyHash, Object value) {
      key = (keyHash * 0x9e3779b97f4a7c15L) >>> 49;
      holder = System.identityHashCode(value) & 0x3fff;
    }

    /** Takes an object that was charged for, and the places that its parts were given. */
    void meet(Object object, int place, int firstPart, int endOfParts) {
      if (place >= MOST_PER_ENTRY) {
        return;
      }
      long sightings = skipped.get(place) ? 0 : sight(object, key, holder);
      if (sightings == SIGHTINGS) {
        list(object);
      }
      boolean passedOver = !entersLarge && endOfParts - firstPart > LARGE;
      if ((sightings > 1 || passedOver || skipped.get(place)) && firstPart < MOST_PER_ENTRY) {
        skipped.set(firstPart, Math.min(endOfParts, MOST_PER_ENTRY));
      }
    }
  }

  /** Returns in how many different entries the object has now been met, as far as is known. */
  private long sight(Object object, long key, long holder) {
    long identity = System.identityHashCode(object) & Integer.MAX_VALUE;
    int slot = (int) identity & (suspects.length - 1);
    long suspect = suspects[slot];
    long sightings = suspect & 0xf;
    if (suspect >>> 33 != identity) {
      // Most objects are never met again, and must not flush those that are met now and then.
      if (sightings > 0 && ThreadLocalRandom.current().nextInt(1 << (2 * sightings)) != 0) {
        return 1;
      }
      sightings = 0;
    } else if (((suspect >>> 18) & 0x7fff) == key || ((suspect >>> 4) & 0x3fff) == holder) {
      return sightings;
    }
    sightings++;
    suspects[slot] =
        sightings == SIGHTINGS ? 0 : (identity << 33) | (key << 18) | (holder << 4) | sightings;
    return sightings;
  }

  private void list(Object object) {
    int first = firstWay(object);
    int chosen = first + ThreadLocalRandom.current().nextInt(WAYS);
    for (int way = first + WAYS - 1; way >= first; way--) {
      WeakReference<?> listed = shared[way];
      chosen = listed == null || listed.refersTo(null) ? way : chosen;
    }
    shared[chosen] = new WeakReference<>(object);
    classes |= Shape.of(object.getClass()).bit;
  }
}
