package dev.larder.internal.table;

import java.util.IdentityHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The entries that would have made a chain too long, in a skip list ordered by position and then by
 * {@link KeyOrder}.
 *
 * <p>A JDK map would not do: it removes by calling the key, which may have been mutated since.
 * Towers are linked both ways and indexed by identity instead. As in {@link Table}, there is one
 * writer, and readers take no lock.
 */
final class Overflow {
  private static final int LEVELS = 12;

  private final Tower start = new Tower(new Keyed(0, "") {}, Object.class, LEVELS);
  private final IdentityHashMap<Keyed, Tower> towers = new IdentityHashMap<>();

  private static final class Tower {
    final Class<?> family;
    final AtomicReferenceArray<@Nullable Tower> after;
    final Tower[] before;
    volatile Keyed entry;

    Tower(Keyed entry, Class<?> family, int height) {
      this.entry = entry;
      this.family = family;
      this.after = new AtomicReferenceArray<>(height);
      this.before = new Tower[height];
    }

    int compareTo(int hash, Class<?> otherFamily) {
      int byHash = comparePositions(entry.hash, hash);
      return byHash != 0 ? byHash : KeyOrder.compareFamilies(family, otherFamily);
    }

    int compareTo(int hash, Class<?> otherFamily, Object key) {
      int byGroup = compareTo(hash, otherFamily);
      return byGroup != 0 ? byGroup : KeyOrder.compareWithin(family, entry.key, key);
    }
  }

  int size() {
    return towers.size();
  }

  @Nullable Keyed find(int hash, Object key) {
    Class<?> family = KeyOrder.familyOf(key);
    Tower tower = seek(other -> other.compareTo(hash, family, key) < 0, null);
    for (; tower != null && tower.compareTo(hash, family, key) == 0; tower = tower.after.get(0)) {
      if (key.equals(tower.entry.key)) {
        return tower.entry;
      }
    }
    // Nothing forbids a key to equal one of another family, and there the order is of no help.
    tower = seek(other -> comparePositions(other.entry.hash, hash) < 0, null);
    while (tower != null && tower.entry.hash == hash) {
      if (tower.family == family) {
        tower = seek(other -> other.compareTo(hash, family) <= 0, null);
      } else if (key.equals(tower.entry.key)) {
        return tower.entry;
      } else {
        tower = tower.after.get(0);
      }
    }
    return null;
  }

  void add(Keyed entry) {
    Class<?> family = KeyOrder.familyOf(entry.key);
    int coinFlips = Integer.numberOfTrailingZeros(ThreadLocalRandom.current().nextInt());
    Tower tower = new Tower(entry, family, Math.min(LEVELS, 1 + coinFlips / 2));
    seek(other -> other.compareTo(entry.hash, family, entry.key) < 0, tower.before);
    towers.put(entry, tower);
    for (int level = 0; level < tower.before.length; level++) {
      Tower before = tower.before[level];
      join(tower, before.after.get(level), level);
      join(before, tower, level);
    }
  }

  /** Replaces this very entry, or removes it if there is no successor. */
  boolean splice(Keyed entry, @Nullable Keyed successor) {
    Tower tower = towers.remove(entry);
    if (tower == null) {
      return false;
    }
    if (successor != null) {
      tower.entry = successor;
      towers.put(successor, tower);
    } else {
      for (int level = tower.before.length - 1; level >= 0; level--) {
        join(tower.before[level], tower.after.get(level), level);
      }
    }
    return true;
  }

  /** Visits the entries whose hash has a position from {@code from} up to {@code to}. */
  void scan(ToLongFunction<Keyed> position, long from, long to, Consumer<Keyed> visitor) {
    Tower tower = seek(other -> position.applyAsLong(other.entry) < from, null);
    while (tower != null && position.applyAsLong(tower.entry) < to) {
      visitor.accept(tower.entry);
      tower = tower.after.get(0);
    }
  }

  /** Returns the first tower that is not {@code early}, noting in {@code path} those before it. */
  private @Nullable Tower seek(Predicate<Tower> early, Tower @Nullable [] path) {
    Tower tower = start;
    Tower next = null;
    for (int level = LEVELS - 1; level >= 0; level--) {
      while ((next = tower.after.get(level)) != null && early.test(next)) {
        tower = next;
      }
      if (path != null && level < path.length) {
        path[level] = tower;
      }
    }
    return next;
  }

  private static int comparePositions(int hash, int other) {
    return hash == other
        ? 0
        : Integer.compareUnsigned(Integer.reverse(hash), Integer.reverse(other));
  }

  private static void join(Tower before, @Nullable Tower after, int level) {
    before.after.set(level, after);
    if (after != null) {
      after.before[level] = before;
    }
  }
}
